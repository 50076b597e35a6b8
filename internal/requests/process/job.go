package process

import (
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/base/words"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
	"github.com/pds3stac/pds3stac/internal/requests/folder"
	"github.com/pds3stac/pds3stac/internal/search/filter"
)

// A job is the work on one request.
type job struct {
	*Area
	file      string // the request's path
	catalogue *catalogue
	findings  diag.Reporter

	request request
	scratch string   // a folder of its own, absolute
	remarks []string // for the result's message
}

// A refusal is an error that fails a request, rather than stopping the run.
type refusal struct{ diag.Finding }

// do leaves the zip in the job's folder, and returns a line that describes it.
func (j *job) do(ctx context.Context) (summary string, err error) {
	profile, err := j.profile()
	if err != nil {
		return "", err
	}
	source, err := j.catalogue.find(ctx, j.request.product)
	if err != nil {
		return "", err
	}
	j.noteDoubts(source)
	if err := j.catalogue.requireOpen(ctx, source, time.Now()); err != nil {
		return "", err
	}
	out := filepath.Join(j.scratch, "out")
	arguments, err := fill(ctx, profile, newInputs(source, filepath.Join(j.scratch, "in")), out)
	if err != nil {
		return "", err
	}
	if err := os.Mkdir(out, 0o777); err != nil {
		return "", err
	}
	// It is opened first, since the command could put a link in its place.
	written, err := os.OpenRoot(out)
	if err != nil {
		return "", err
	}
	defer written.Close()
	said, err := run(ctx, arguments, out, time.Duration(profile.Timeout))
	if err != nil {
		return "", err
	}
	names, err := listOutputs(written, said)
	if err != nil {
		return "", err
	}
	made := derivation{source: source, name: j.request.profile, profile: profile}
	summary = fmt.Sprintf("%s made from %s", words.Count(len(names), "file"), report.Plain(source.fullID))
	return summary, pack(ctx, j.zipFile(), written, names, made)
}

func (j *job) zipFile() string { return filepath.Join(j.scratch, zipPaper.Pending) }

func (j *job) profile() (config.Processing, error) {
	profiles, err := j.profiles()
	if err != nil {
		return config.Processing{}, err
	}
	profile, ok := profiles[j.request.profile]
	if !ok {
		offered := strings.Join(slices.Sorted(maps.Keys(profiles)), ", ")
		return profile, refusal{diag.Errorf("process-profile-unknown", "", 0, "there is no PROFILE %q",
			j.request.profile).WithHint("this archive offers " + offered)}
	}
	return profile, nil
}

// fill returns a command with paths for its placeholders. They are absolute, so none
// can pass for an option, and what they bring in is not read for placeholders again.
func fill(ctx context.Context, profile config.Processing, files *inputs, out string) ([]string, error) {
	command, limit := profile.Command, time.Duration(profile.Timeout)
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	pairs := []string{config.OutPlaceholder, out}
	for _, placeholder := range []string{config.LabelPlaceholder, config.DataPlaceholder} {
		usesIt := func(argument string) bool { return strings.Contains(argument, placeholder) }
		if !slices.ContainsFunc(command, usesIt) {
			continue
		}
		file, err := files.provide(ctx, placeholder)
		if err != nil && ctx.Err() != nil {
			return nil, refusal{diag.Errorf("process-timeout", "", 0, "the files of %s were not fetched within %v",
				files.source.fullID, limit)}
		}
		if err != nil {
			return nil, err
		}
		pairs = append(pairs, placeholder, file)
	}
	replacer := strings.NewReplacer(pairs...)
	filled := []string{command[0]}
	for _, argument := range command[1:] {
		filled = append(filled, replacer.Replace(argument))
	}
	return filled, nil
}

// noteDoubts warns of the parts of a request that decide nothing, where they disagree with the rest.
func (j *job) noteDoubts(source *product) {
	id := idOf(folder.NameOf(j.file))
	if j.request.id != "" && j.request.id != id {
		j.note(diag.Warnf("process-id-differs", "", 0, "REQID is %q, but the answer is named after the file's %q",
			j.request.id, id))
	}
	var instruments []string
	for _, name := range []string{field.Instruments, field.InstrumentID, field.InstrumentName} {
		instruments = append(instruments, field.Values(source.Properties, name)...)
	}
	isAsked := func(name string) bool { return filter.Fold(name) == filter.Fold(j.request.instrument) }
	if j.request.instrument != "" && len(instruments) > 0 && !slices.ContainsFunc(instruments, isAsked) {
		j.note(diag.Warnf("process-instrument-differs", "", 0, "INSTRUMENT is %q, but %s is from %s",
			j.request.instrument, source.fullID, instruments[0]))
	}
}

// note gives a finding to the operator, and keeps it for the sender.
func (j *job) note(f diag.Finding) {
	remark := fmt.Sprintf("%s %s: %s", f.Severity, f.Code, f.Message)
	if f.Line > 0 {
		remark += fmt.Sprintf(" (line %d)", f.Line)
	}
	if f.Hint != "" {
		remark += "\nhint: " + f.Hint
	}
	j.remarks = append(j.remarks, words.SpellControls(remark))
	f.File = filepath.Base(j.file)
	j.findings(f)
}
