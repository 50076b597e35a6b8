package volume

import (
	"strings"
	"sync"

	"github.com/goccy/go-yaml"

	"github.com/pds3stac/pds3stac/internal/archive/side"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/glob"
	"github.com/pds3stac/pds3stac/mappings"
)

// A dataFileRule says how some data sets name a data file after its label.
type dataFileRule struct {
	Match     []string
	Extension string
}

var dataFileRules = sync.OnceValue(func() (rules []dataFileRule) {
	text, err := mappings.FS.ReadFile("datafiles.yaml")
	if err == nil {
		err = yaml.UnmarshalWithOptions(text, &rules, yaml.Strict())
	}
	if err != nil {
		panic(err) // the file is built in, and the tests read it
	}
	return rules
})

// likelyDataFiles returns the file that [likelyDataFile] names, unless it is another label's.
func (s *scan) likelyDataFiles(p *Product, label string, describe func(string) File) []File {
	p.dataSet = s.v.soleDataSet()
	name := likelyDataFile(p, label)
	if name == "" {
		return nil
	}
	file := describe(name)
	if file.OnDisk && s.isClaimed(file.Path) {
		return nil
	}
	return []File{file}
}

// likelyDataFile returns the data file of a row that names only a label, if another
// of its cells or the rules of its data set tell the name, and otherwise "".
func likelyDataFile(p *Product, label string) string {
	dir, stem := filename.Dir(label), filename.Stem(label)
	// The name takes its letter case from the row's own path, as all else in it does.
	withExtension := func(extension string) string {
		if _, own := filename.SplitExt(label); own == "lbl" {
			return filename.Join(dir, stem+"."+strings.ToLower(extension))
		}
		return filename.Join(dir, stem+"."+strings.ToUpper(extension))
	}
	for _, column := range p.Index.Columns {
		if column.Name != "PRODUCT_ID" && !strings.Contains(column.Name, "FILE") {
			continue
		}
		other := side.Text(*p.Row, column.Name)
		otherStem, extension := filename.SplitExt(other)
		if filename.Equal(otherStem, stem) && isExtension(extension) && !isDetached(other) {
			return withExtension(extension)
		}
	}
	dataSet := p.DataSetID()
	for _, rule := range dataFileRules() {
		if glob.MatchAny(rule.Match, dataSet) {
			return withExtension(rule.Extension)
		}
	}
	return ""
}

// isExtension is false for the end of an id such as 1234.001.
func isExtension(text string) bool {
	const letters, digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZ", "0123456789"
	text = filename.Fold(text)
	return len(text) >= 2 && len(text) <= 4 && strings.Contains(letters, text[:1]) && strings.Trim(text, letters+digits) == ""
}
