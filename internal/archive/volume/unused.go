package volume

import (
	"errors"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/inventory"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/mediatype"
	"github.com/pds3stac/pds3stac/internal/storage/bundle"
	"github.com/pds3stac/pds3stac/pds3"
)

const fileUnused = "file-unused"

// What a file may be that no label and no row has used.
var (
	ancillary  = inventory.Use{Outcome: inventory.Ancillary}
	harmless   = inventory.Use{Outcome: inventory.Unused}
	suspicious = inventory.Use{Outcome: inventory.Unused, Code: fileUnused}
)

// useByName judges a file that no label and no row has used.
func (in *Inventory) useByName(name string) inventory.Use {
	dir, base := filename.Split(name)
	z := zoneOf(dir)
	_, referenced := in.referenced.Load(filename.Fold(base))
	isPicture := mediatype.IsImage(name)
	inBrowse := inFolderNamed(dir, "BROWSE")
	switch {
	case filename.Gzipped(base) && in.v.inNested(filename.Plain(name)): // It may be a later release than X.tar.
		return suspicious
	case filename.Hidden(base) || isBackup(name) || filename.Gzipped(base) && in.v.FS.List(dir).IsTwin(base):
		return harmless
	case in.v.Nameless && in.scan == nil:
		return inventory.Use{Outcome: inventory.Rejected, Code: "volume-unidentified"}
	case referenced || namedAsNote(name) || namedAsChecksums(name) || filename.HasExt(name, "FMT", "CAT", "SFD"):
		return ancillary
	case in.v.isGivenTable(name):
		return ancillary
	case z == closedZone && inFolderNamed(dir, "INDEX") && !inBrowse:
		return in.v.useInIndex(name)
	case inBrowse && !isDetached(name) && !isProse(name):
		return harmless
	case z >= includeZone:
		return ancillary
	case isProse(name) && (z != dataZone || !filename.HasExt(name, "TXT", "ASC")):
		return ancillary
	case isPicture && (z != dataZone || in.scan != nil && in.scan.inBrowseFolder(name)):
		return harmless
	case filename.HasExt(name, "XML", "JSON", "YAML", "YML", "LOG", "INI", "DB"):
		return harmless
	case filename.HasExt(name, "TSV") && z != dataZone:
		return harmless
	}
	return suspicious
}

func isProse(name string) bool {
	return filename.HasExt(name, "TXT", "ASC", "HTM", "HTML", "PDF", "DOC", "DOCX", "RTF", "MD", "PS", "TEX")
}

// useInIndex judges a file in INDEX. A table there may list products, and cannot
// be read without a label.
func (v *Volume) useInIndex(name string) inventory.Use {
	if isDetached(name) || isProse(name) || filename.HasExt(name, "XML") || v.labelOf(name) != name {
		return ancillary
	}
	if _, _, err := v.readLabel(name); !errors.Is(err, pds3.ErrNotLabel) {
		return ancillary
	}
	if v.isIndexLabel(name) { // The search for indexes has reported it.
		return inventory.Use{Outcome: inventory.Unused, Code: "index-unlabelled"}
	}
	return suspicious
}

func unusedFile(name, why string) diag.Finding {
	return diag.Warnf("file-unused", name, 0, "the file may hold a product, but was not used: %s", why)
}

func unlabelledFile(name string) diag.Finding {
	const packed = "it is packed, and no label describes it"
	switch {
	case bundle.IsBundle(name):
		return unusedFile(name, packed).WithHint("name it as PATH to read what it holds, or move it to EXTRAS")
	case filename.HasExt(name, "BZ2", "XZ", "Z", "7Z"):
		return unusedFile(name, packed).WithHint("unpack it, or move it to EXTRAS")
	}
	return unusedFile(name, "it has no label, attached or beside it").WithHint("restore its label, or move it to EXTRAS")
}
