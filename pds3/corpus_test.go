package pds3

import (
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

func TestCorpusIsRead(t *testing.T) {
	corpus := os.DirFS(testenv.Shared(t, "corpus"))
	loader := NewLoader(corpus)
	labels, indexes := 0, 0
	err := fs.WalkDir(corpus, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		label, err := loader.Label(name)
		if err == ErrNotLabel && !slices.Contains([]string{".lbl", ".cat", ".fmt"}, strings.ToLower(path.Ext(name))) {
			return nil
		} else if err != nil {
			t.Errorf("%s: %v", name, err)
			return nil
		}
		labels++
		for _, f := range label.Findings {
			// Only some catalog files have slips of syntax.
			if f.Code != "include-missing" && !filename.HasExt(name, "CAT") {
				t.Error(f)
			}
		}
		table, err := loader.Table(label)
		if err != nil {
			code := diag.From(err, "", "").Code
			if !slices.Contains([]string{"table-undefined", "table-binary", "table-missing"}, code) {
				t.Error(err)
			}
			return nil
		}
		defer table.Close()
		for err != io.EOF {
			if _, err = table.Next(); err != nil && err != io.EOF {
				t.Error(err)
			}
		}
		indexes++
		return nil
	})
	if t.Logf("%d labels, %d tables", labels, indexes); err != nil || labels < 1000 || indexes < 300 {
		t.Errorf("too little was read: %v", err)
	}
}

// anywhere finds the first keyword that is not null, at the top or else nested.
func anywhere(o *Object, key string) Value {
	v, _ := o.Get(key)
	for i := 0; v.Null() && i < len(o.Objects); i++ {
		v = anywhere(o.Objects[i], key)
	}
	return v
}

func TestCorpusIdentities(t *testing.T) {
	corpus := os.DirFS(testenv.Shared(t, "corpus"))
	expected, err := fs.ReadFile(corpus, "EXPECTED-labels.tsv")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(nextLine(string(expected))) {
		want := strings.Split(strings.TrimRight(line, "\r\n"), "\t")
		label, err := NewLoader(corpus).Label(want[0])
		if err != nil {
			t.Errorf("%s: %v", want[0], err)
			continue
		}
		if id := anywhere(&label.Object, "PRODUCT_ID").ID(); want[1] != "" && id != want[1] {
			t.Errorf("%s: the id is %q, want %q", want[0], id, want[1])
		}
		if wantStart, err := time.Parse(time.RFC3339, want[2]); want[2] != "" {
			start, ok := anywhere(&label.Object, "START_TIME").Time()
			if !ok {
				start, _ = anywhere(&label.Object, "IMAGE_TIME").Time()
			}
			if err != nil || start.Sub(wantStart).Abs() >= time.Millisecond {
				t.Errorf("%s: the start is %v, want %s", want[0], start, want[2])
			}
		}
	}
}

const readWithPDR = `
import json, sys, warnings, pdr
warnings.simplefilter("ignore")
tables = {}
for label, name in zip(sys.argv[1::2], sys.argv[2::2]):
    table = pdr.read(label)[name]
    tables[label] = [[str(cell) for cell in row] for row in table.itertuples(index=False)]
json.dump(tables, sys.stdout)
`

func TestCorpusCellsMatchPDR(t *testing.T) {
	root := testenv.Shared(t, "corpus")
	loader := NewLoader(os.DirFS(root))
	args := []string{"-c", readWithPDR}
	tables := map[string]*Table{}
	for _, name := range []string{
		"indexes/mro_ctx_cumindex/cumindex.lbl", "indexes/lro_lroc_cumindex/CUMINDEX.LBL", "indexes/mro_hirise_rdrcumindex/RDRCUMINDEX.LBL",
		"indexes/ody_rss/INDEX.LBL", "indexes/go_ssi_0017/GO_0017_index.lbl", "indexes/hst_wfpc2_astrom2002/INDEX.LBL",
		"indexes/co_iss_edited/cassini_iss_index_edited.lbl", "volumes/gp_0001/index/volindex.lbl", "volumes/mrocr_8001/index/index.lbl",
		"volumes/sbn_reddy/index/index.lbl", "volumes/sbn_reddy/index/checksum.lbl", "volumes/sbn_fbirtf/index/index.lbl",
	} {
		label, err := loader.Label(name)
		if err != nil {
			t.Fatal(err)
		}
		table, err := loader.Table(label)
		if err != nil {
			t.Fatal(err)
		}
		defer table.Close()
		tables[root+"/"+name] = table
		args = append(args, root+"/"+name, table.Object.Name)
	}
	var theirs map[string][][]string
	if err := json.Unmarshal([]byte(testenv.Python(t, args...)), &theirs); err != nil {
		t.Fatal(err)
	}
	compared := 0
	for name, table := range tables {
		for _, want := range theirs[name] {
			row, err := table.Next()
			if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			var got []Value
			for i := range table.Columns {
				got = append(got, row.Cell(i).List()...)
			}
			if compared += len(got); !slices.EqualFunc(got, want, sameCell) {
				t.Errorf("%s:%d:\n got %s\nwant %s", table.File, row.Line, cellsOf(table, row), strings.Join(want, "|"))
				break
			}
		}
		if _, err := table.Next(); !errors.Is(err, io.EOF) {
			t.Errorf("%s has more than pdr's %d rows", name, len(theirs[name]))
		}
	}
	t.Logf("%d cells", compared)
}

// sameCell allows for pdr's turning digits into numbers, and nulls into NaN.
func sameCell(got Value, want string) bool {
	want = strings.Trim(want, `" `)
	a, isNumber := parseFloat(got.Raw)
	b, _ := parseFloat(want)
	return got.Raw == want || isNumber && max(a-b, b-a) <= 1e-12*max(a, -a) || got.Null() && want == "nan"
}
