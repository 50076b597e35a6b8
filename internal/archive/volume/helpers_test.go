package volume

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/storage"
)

// A tree maps paths to contents.
type tree map[string]string

func (files tree) with(more ...tree) tree {
	all := maps.Clone(files)
	for _, m := range more {
		maps.Copy(all, m)
	}
	return all
}

func (files tree) renamed(from, to string) tree {
	moved := files.with(tree{to: files[from]})
	delete(moved, from)
	return moved
}

func (files tree) under(dir string) tree {
	moved := tree{}
	for name, text := range files {
		moved[dir+"/"+name] = text
	}
	return moved
}

func (files tree) fs() fstest.MapFS {
	fsys := fstest.MapFS{}
	for name, text := range files {
		fsys[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return fsys
}

func (files tree) write(t *testing.T) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "top")
	if err := os.CopyFS(dir, files.fs()); err != nil {
		t.Fatal(err)
	}
	return dir
}

func label(statements ...string) string {
	return "PDS_VERSION_ID = PDS3\r\n" + strings.Join(statements, "\r\n") + "\r\nEND\r\n"
}

func object(name string, statements ...string) string {
	return fmt.Sprintf("OBJECT = %s\r\n%s\r\nEND_OBJECT = %[1]s", name, strings.Join(statements, "\r\n"))
}

func detached(id, file string) string { return label("PRODUCT_ID = "+id, `^IMAGE = "`+file+`"`) }
func attached(id string) string {
	return label("RECORD_BYTES = 100", "PRODUCT_ID = "+id, "^IMAGE = 2") + "\x00\x01\x02"
}

func voldesc(id string) tree {
	return tree{"VOLDESC.CAT": label(object("VOLUME", "VOLUME_ID = "+id, "DATA_SET_ID = DS"))}
}

// table makes an index. Columns and cells are separated by "|".
func table(stem, columns string, rows ...string) tree {
	const width = 40
	names := strings.Split(columns, "|")
	definition := []string{"INTERCHANGE_FORMAT = ASCII", fmt.Sprint("ROWS = ", len(rows)), fmt.Sprint("ROW_BYTES = ", len(names)*(width+3)+1)}
	for i, name := range names {
		definition = append(definition, object("COLUMN", "NAME = "+name, "DATA_TYPE = CHARACTER", fmt.Sprint("START_BYTE = ", 2+i*(width+3)), fmt.Sprint("BYTES = ", width)))
	}
	var text strings.Builder
	for _, row := range rows {
		cells := strings.Split(row, "|")
		for i := range cells {
			cells[i] = fmt.Sprintf(`"%-*s"`, width, cells[i])
		}
		text.WriteString(strings.Join(cells, ",") + "\r\n")
	}
	_, base := filename.Split(stem)
	return tree{stem + ".LBL": label(`^INDEX_TABLE = "`+base+`.TAB"`, object("INDEX_TABLE", definition...)), stem + ".TAB": text.String()}
}

const pathAndID = "FILE_SPECIFICATION_NAME|PRODUCT_ID"

func mainTable(rows ...string) tree { return table("INDEX/INDEX", pathAndID, rows...) }

func productsOf(t testing.TB, v *Volume) (products []*Product, findings []diag.Finding) {
	t.Helper()
	var mu sync.Mutex
	err := v.Products(t.Context(), nil, func(p *Product) error {
		mu.Lock()
		defer mu.Unlock()
		products = append(products, p)
		return nil
	}, func(f diag.Finding) { findings = append(findings, f) })
	if err != nil {
		t.Fatal(err)
	}
	line := func(p *Product) int {
		if p.Row == nil || p.Label != nil {
			return 0
		}
		return p.Row.Line
	}
	// They come in any order, and one path may have a label and several rows.
	slices.SortFunc(products, func(a, b *Product) int { return cmp.Or(strings.Compare(a.Path, b.Path), line(a)-line(b)) })
	return products, findings
}

// outline gives each product as path@row[files], where "!" marks an unreadable
// product and "?" a file that is not on disk, and then the codes of the findings.
func outline(t *testing.T, v *Volume) string {
	t.Helper()
	products, findings := productsOf(t, v)
	var words []string
	for _, p := range products {
		word := p.Path
		if p.Unreadable {
			word = "!" + word
		}
		if p.Row != nil {
			word += fmt.Sprint("@", p.Row.Line)
		}
		var files []string
		for _, f := range p.Files {
			_, base := filename.Split(f.Path)
			if !f.OnDisk {
				base += "?"
			}
			files = append(files, base)
		}
		words = append(words, word+"["+strings.Join(files, ",")+"]")
	}
	for _, f := range findings {
		words = append(words, f.Code)
	}
	return strings.Join(words, " ")
}

func noFindings(t testing.TB) diag.Reporter {
	return func(f diag.Finding) { t.Errorf("unexpected %s: %v", f.Code, f) }
}

func discover(t testing.TB, o Options, paths ...string) []*Volume {
	t.Helper()
	volumes, err := Discover(t.Context(), paths, o, noFindings(t))
	if err != nil {
		t.Fatal(err)
	}
	return volumes
}

// wholeVolume takes all of fsys for one volume, in a folder of the given name.
func wholeVolume(fsys fs.FS, name string, report diag.Reporter) *Volume {
	d := newDiscovery(Options{}, report)
	v := d.volume(context.Background(), storage.Place{Storage: storage.FromFS(fsys)}, "")
	v.Name, v.Folder, v.Whole, v.folders = name, name, true, []string{""}
	v.describe(report)
	return v
}
