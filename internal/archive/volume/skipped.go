package volume

import (
	"cmp"
	"fmt"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/storage"
)

// faultsOf explains what a walk cannot see of a folder.
func faultsOf(l storage.Listing) (faults []diag.Finding) {
	if l.Err != nil {
		unreadable := diag.Errorf("folder-unreadable", cmp.Or(l.Dir, "."), 0, "cannot list the folder: %v", l.Err)
		hint := "check its permissions"
		if storage.IsFailure(l.Err) {
			hint = AskAgain
		}
		faults = append(faults, unreadable.WithHint(hint+"; any products in it are left out"))
	}
	return append(faults, refusalsIn(l)...)
}

func refusalsIn(l storage.Listing) (faults []diag.Finding) {
	for _, e := range l.Entries {
		if e.Refusal != storage.Accepted && !filename.Hidden(e.Name) {
			fault := refusals[e.Refusal]
			fault.File = filename.Join(l.Dir, e.Name)
			faults = append(faults, fault)
		}
	}
	return faults
}

var refusals = map[storage.Refusal]diag.Finding{
	storage.LinkOutside: diag.Warnf("symlink-outside", "", 0, "skipped a symbolic link that leaves the volume").
		WithHint("give --follow-symlinks to read it"),
	storage.LinkBroken: diag.Warnf("symlink-broken", "", 0, "skipped a symbolic link that leads to no file").
		WithHint("restore its target, or remove it"),
	storage.LinkLoop: diag.Warnf("symlink-loop", "", 0, "skipped a symbolic link to a folder that holds the link").
		WithHint("remove the link"),
	storage.SpecialFile: diag.Warnf("special-file", "", 0, "skipped a pipe, socket, device or other special file").
		WithHint("replace it with a plain file, or remove it"),
}

// reportSkipped covers the standard folders that hold neither products nor images.
func (v *Volume) reportSkipped(report diag.Reporter) {
	for _, name := range []string{"CATALOG", "DOCUMENT", "INDEX"} {
		for _, top := range v.FS.Spellings(name) {
			for l := range v.FS.Walk(top.Dir, v.owns) {
				reportAll(report, refusalsIn(l))
			}
		}
	}
}

const fetchIt = "fetch it from the archive, unless this copy is meant to be partial"

// remedy says what to do about a missing file: the usual, unless it was skipped.
func (v *Volume) remedy(name, usual string) string {
	for ; name != ""; name = filename.Dir(name) {
		actual, e, err := v.FS.Find(name)
		if err != nil {
			continue
		}
		if e.Refusal == storage.Accepted {
			break
		}
		skipped := refusals[e.Refusal]
		return fmt.Sprintf("%s: %s; %s", actual, skipped.Message, skipped.Hint)
	}
	return usual
}
