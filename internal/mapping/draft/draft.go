package draft

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
	"github.com/pds3stac/pds3stac/internal/mapping/prose"
)

// Write returns a commented configuration for the volumes, which must have one
// worker each so that the sample is always the same. The profile, a name or a
// file, may be "". It is switched on only if the archive already meets it, so
// the draft always converts as it is.
func Write(ctx context.Context, volumes []*volume.Volume, profile string) ([]byte, error) {
	cfg, err := config.Load("", profile, "")
	if err != nil {
		return nil, err
	}
	s := &survey{dataSets: map[string]*dataSet{}}
	for _, v := range volumes {
		if err := s.read(ctx, cfg, v, max(leastPerVolume, sampleSize/len(volumes))); err != nil {
			return nil, err
		}
	}
	ids := slices.Sorted(maps.Keys(s.dataSets))
	if len(ids) == 0 {
		return nil, errors.New("no PDS3 products were found to draft a configuration from")
	}
	needs, err := cfg.Needs(ids)
	if err != nil {
		return nil, err
	}
	var w writer
	w.WriteString(preamble)
	w.profile(profile, s.wants(needs, ids))
	w.WriteString(catalogSection)
	if s.partial {
		w.WriteString("# Only the first products of each volume were read, so there may be more data sets.\n")
	}
	w.WriteString("datasets:")
	for i, id := range ids {
		w.dataSet(id, s.dataSets[id], i)
	}
	return w.Bytes(), nil
}

// wants lists what stands between the archive and the profile.
func (s *survey) wants(needs []config.Need, ids []string) []string {
	var wants []string
	for _, need := range needs {
		wants = append(wants, need.Path()+": "+need.Example)
	}
	for _, id := range ids {
		gaps := s.dataSets[id].gaps
		for _, property := range slices.Sorted(maps.Keys(gaps)) {
			wants = append(wants, fmt.Sprintf("%s for %s: give %s", property, id, gaps[property]))
		}
	}
	return append(wants, s.refusals...)
}

type writer struct{ bytes.Buffer }

// line writes one line, whatever its arguments hold.
func (w *writer) line(format string, args ...any) {
	w.WriteString(strings.TrimRight(printable(fmt.Sprintf(format, args...)), " ") + "\n")
}

func (w *writer) profile(profile string, wants []string) {
	w.line("# stac, pdssp, stacplanet, stacplanet-1.1, or a profile file.")
	if profile == "" {
		profile = "stac"
		w.line("# 'pds3stac init --profile pdssp' lists what PDSSP would still need.")
	}
	if !slices.Contains(config.ProfileNames(), profile) {
		if file, err := filepath.Abs(profile); err == nil { // the draft may be saved in any folder
			profile = file
		}
		profile = quote(profile)
	}
	if len(wants) == 0 {
		w.line("profile: %s", profile)
		return
	}
	w.line("# This profile still needs:")
	for _, want := range wants {
		w.line("#   - %s", want)
	}
	w.line("# Supply these below, then take the # off the next line.")
	w.line("# profile: %s", profile)
}

func (w *writer) dataSet(id string, d *dataSet, position int) {
	w.line("")
	w.line("  - match: %s", quote(id))
	if title := prose.Line(d.title); title != "" {
		w.line("    title: %s", quote(title))
	} else {
		w.line("    # title: A title of one line")
	}
	if position == 0 {
		w.WriteString(dataSetExamples)
	} else if position >= maxDetailed {
		return
	}
	w.keywords("Label keywords", d.label, d)
	w.keywords("Index columns", d.row, d)
}

func (w *writer) keywords(heading string, table keywords, d *dataSet) {
	if len(table.names) > 0 {
		w.line("    #")
		w.line("    # %s of the %d products read, with sample values -> what they give:", heading, d.products)
	}
	for _, name := range table.names {
		samples := cmp.Or(strings.Join(table.samples[name], " | "), "(no value)")
		if fed := d.feeds[name]; fed != nil {
			samples += "  -> " + strings.Join(slices.Sorted(slices.Values(fed)), ", ")
		}
		w.line("    #   %-32s %s", excerpt(name), samples)
	}
}

// quote relies on Go's escapes for printable text being YAML's too.
func quote(text string) string { return strconv.Quote(printable(text)) }

func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if !strconv.IsPrint(r) {
			return ' '
		}
		return r
	}, text)
}

func excerpt(text string) string {
	const longest = 48
	runes := []rune(prose.Line(text))
	if len(runes) > longest {
		return string(runes[:longest]) + "..."
	}
	return string(runes)
}

const preamble = `# A configuration for pds3stac, drafted from the archive. It works as it is:
#   pds3stac convert PATH... -o DIR -c THIS_FILE
# Take the # off what you need. docs/configuration.md explains every key, and
# 'pds3stac init --schema' prints a JSON Schema for your editor.
version: 1

`

const catalogSection = `
# The root catalogue. Collections inherit the keys from license on.
catalog:
  # id: ID
  title: PDS3 archive
  # description: What the catalogue holds, in CommonMark.
  # license: SPDX-ID
  # host: {name: NAME, url: URL}
  # laboratory: {name: NAME, url: URL}
  # providers: [{name: NAME, roles: [processor], url: URL}]
  # contacts: [{name: NAME, email: ADDRESS}]

# tree:
#   layout: flat # or pdssp
#   group: id # or directory, date, orbit

`

const dataSetExamples = `    # description: Replaces what the catalog files say.
    # keywords: [WORD, WORD]
    # doi: DOI
    # links: [{rel: describedby, href: URL}]
    # exclude: {paths: ["*/CALIB/*"]}
    # item_id: "${PRODUCT_ID}"
    # defaults: {KEYWORD: VALUE}
    # properties:
    #   lab:name: KEYWORD
    #   lab:distance: {from: KEYWORD, unit: km}
`
