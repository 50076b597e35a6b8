// Package synth generates volumes of any size for benchmarks and tests. The
// same arguments give the same bytes.
package synth

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image"
	"image/png"
	"io"
	"os"
	"path"
	"path/filepath"

	"github.com/pds3stac/pds3stac/internal/base/atomicfile"
	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/testkit/synth/odl"
)

// What identifies every generated volume.
const (
	VolumeID  = "EMOBMC_0001"
	DataSetID = "EMO-M-BMC-3-RDR-V1.0"
)

const perFolder = 200

// PSA writes a volume like those of ESA's archive, in browse case 5, with 200
// products a folder.
//
// A product has six files: a label of 3 KB with corners, an image of 256
// bytes, and a primary and a secondary PNG with a label each. Every 20 products
// share an overview PNG and its label, so a product has three browse images and
// the volume 6.1 files a product. Nine more are VOLDESC.CAT, four catalog
// files, and INDEX and BROWSE_INDEX with their labels.
func PSA(dir string, products int) error {
	return plan{dir, products, 20, cases[4]}.write(0)
}

// Release grows a volume that [PSA] wrote. It writes the files of the new products and
// of the last overview, and the indexes and catalog files anew.
func Release(dir string, had, products int) error {
	return plan{dir, products, 20, cases[4]}.write(product(had - had%20))
}

// Case writes a volume like [PSA] of four products, BMC_0000000 to BMC_0000003,
// in one of the browse cases 1 to 5. Where the case has them, a product X has
// X_QL.PNG and X_SEC.PNG in BROWSE/0000, and the pair that starts at X has
// X_OVW.PNG.
func Case(dir string, browseCase int) error {
	if browseCase < 1 || browseCase > len(cases) {
		return fmt.Errorf("there is no browse case %d", browseCase)
	}
	return plan{dir, 4, 2, cases[browseCase-1]}.write(0)
}

// IndexOnly writes INDEX/INDEX.LBL and INDEX/INDEX.TAB, with the times and
// corners of that many products, and nothing else.
func IndexOnly(dir string, rows int) error {
	return plan{dir: dir, products: rows}.writeIndex()
}

// usages are the BROWSE_USAGE_ID of each kind of image; "" if there is none of that kind.
type usages struct{ main, secondary, overview string }

var cases = []usages{
	{main: "N/A"},
	{main: "PRIMARY", secondary: "SECONDARY"},
	{overview: "N/A"},
	{main: "PRIMARY", overview: "SECONDARY"},
	{main: "PRIMARY", secondary: "SECONDARY", overview: "SECONDARY"},
}

// A plan says what volume to write.
type plan struct {
	dir                   string
	products, perOverview int
	usages
}

type browseProduct struct {
	name, usage string // the name is a path without extension
	sources     []string
}

// browseProducts returns those that are named after p.
func (v plan) browseProducts(p product) (all []browseProduct) {
	add := func(suffix, usage string, products int) {
		if usage == "" {
			return
		}
		b := browseProduct{name: "BROWSE/" + p.name() + suffix, usage: usage}
		for source := p; int(source) < min(int(p)+products, v.products); source++ {
			b.sources = append(b.sources, source.id())
		}
		all = append(all, b)
	}
	add("_QL", v.main, 1)
	add("_SEC", v.secondary, 1)
	if int(p)%v.perOverview == 0 {
		add("_OVW", v.overview, v.perOverview)
	}
	return all
}

// each yields the products in order.
func (v plan) each(yield func(product) bool) {
	for p := range product(v.products) {
		if !yield(p) {
			return
		}
	}
}

// write leaves the files of the products before first as they are.
func (v plan) write(first product) error {
	data := image.NewGray(image.Rect(0, 0, side, side))
	for i := range data.Pix {
		data.Pix[i] = byte(i)
	}
	var picture bytes.Buffer
	if err := png.Encode(&picture, data); err != nil {
		return err
	}
	err := parallel.Each(context.Background(), 0, v.each, func(p product) error {
		if p < first {
			return nil
		}
		files := map[string][]byte{"DATA/" + p.name() + ".LBL": p.label(), "DATA/" + p.name() + ".IMG": data.Pix}
		for _, b := range v.browseProducts(p) {
			files[b.name+".LBL"], files[b.name+".PNG"] = b.label(), picture.Bytes()
		}
		return v.writeFiles(files)
	})
	if err != nil {
		return err
	}
	return errors.Join(v.writeFiles(catalogs()), v.writeIndex(), v.writeBrowseIndex())
}

func (v plan) writeFiles(files map[string][]byte) error {
	for name, data := range files {
		name = filepath.Join(v.dir, filepath.FromSlash(name))
		if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o777), os.WriteFile(name, data, 0o666)); err != nil {
			return err
		}
	}
	return nil
}

func (v plan) writeIndex() error {
	table := odl.Table{
		odl.Character("FILE_SPECIFICATION_NAME", 27), odl.Character("PRODUCT_ID", 12),
		odl.Time("PRODUCT_CREATION_TIME"), odl.Character("DATA_SET_ID", len(DataSetID)),
		odl.Character("RELEASE_ID", 4), odl.Character("REVISION_ID", 4),
		odl.Character("TARGET_NAME", 4), odl.Time("START_TIME"), odl.Time("STOP_TIME"),
	}
	for _, corner := range cornerNames {
		table = append(table, odl.Angle(corner+"_LATITUDE"), odl.Angle(corner+"_LONGITUDE"))
	}
	return v.writeTable("INDEX", table, func(p product) [][]string {
		start, stop := p.times()
		row := []string{"DATA/" + p.name() + ".LBL", p.id(), created, DataSetID, "0001", "0000", "MARS", start, stop}
		return [][]string{append(row, p.corners()...)}
	})
}

func (v plan) writeBrowseIndex() error {
	return v.writeTable("BROWSE_INDEX", odl.BrowseIndex(33, 16, 12, len(DataSetID)), func(p product) (rows [][]string) {
		for _, b := range v.browseProducts(p) {
			for _, source := range b.sources {
				row := []string{b.name + ".LBL", path.Base(b.name), source, created, DataSetID, "0001", "0000", b.usage}
				rows = append(rows, row)
			}
		}
		return rows
	})
}

func (v plan) writeTable(name string, table odl.Table, rowsOf func(product) [][]string) error {
	stem := filepath.Join(v.dir, "INDEX", name)
	if err := os.MkdirAll(filepath.Dir(stem), 0o777); err != nil {
		return err
	}
	count := 0
	err := atomicfile.Write(stem+".TAB", func(w io.Writer) error {
		var record []byte
		for p := range product(v.products) {
			for _, row := range rowsOf(p) {
				record, count = table.AppendRow(record[:0], row...), count+1
				if _, err := w.Write(record); err != nil {
					return err
				}
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(stem+".LBL", table.Label(name, count, fmt.Sprintf(`VOLUME_ID                    = %s
DATA_SET_ID                  = "%s"`, VolumeID, DataSetID)))
}
