package stacout_test

import (
	"bytes"
	"crypto/md5"
	"fmt"
	"image"
	"image/png"
	"maps"
	"math/rand/v2"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/testkit/synth/odl"
	"github.com/pds3stac/pds3stac/internal/testkit/testserver"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
)

// A changingVolume has every kind of file that an item can depend on. Each time that
// one is written, it says something else. A product's name is like A/P0.
type changingVolume struct {
	*archive
	*rand.Rand
	root   string
	source string // what is converted: the root, or its URL
	serial int

	tables    map[string]map[string][]string // the rows of each table, by name
	checksums map[string]string
}

func (v *changingVolume) check(err error) {
	v.Helper()
	if err != nil {
		v.Fatal(err)
	}
}

// serve has the volume read from a web server from now on.
func (v *changingVolume) serve() *testserver.Mirror {
	mirror := testserver.NewMirror(v, v.dir)
	v.source = mirror.URL + "/V1/"
	return mirror
}

func (v *changingVolume) file(name string) string {
	return filepath.Join(v.root, filepath.FromSlash(name))
}

func (v *changingVolume) remove(name string) { v.check(os.RemoveAll(v.file(name))) }

// write gives each file a time of its own, however coarse the clock or a listing.
func (v *changingVolume) write(name, text string) {
	v.serial++
	v.remove(name)
	testtree.Write(v, v.file(name), text)
	v.check(os.Chtimes(v.file(name), time.Time{}, time.Unix(int64(1e9+60*v.serial), 0)))
}

func (v *changingVolume) writeStatements(name string, statements ...string) {
	v.write(name, "PDS_VERSION_ID = PDS3\n"+strings.Join(statements, "\n")+"\nEND\n")
}

func (v *changingVolume) date() string {
	return time.Date(2006, 1, v.serial, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
}

func (v *changingVolume) writeDescription() {
	v.writeStatements("VOLDESC.CAT", "OBJECT = VOLUME", "VOLUME_ID = V1", `DATA_SET_ID = "`+dataSet+`"`,
		"PUBLICATION_DATE = "+v.date(), "END_OBJECT")
}

func (v *changingVolume) writeCatalog() {
	v.writeStatements("CATALOG/DATASET.CAT", "OBJECT = DATA_SET", `DATA_SET_ID = "`+dataSet+`"`,
		fmt.Sprint("DATA_SET_NAME = N", v.serial), "START_TIME = "+v.date(), "END_OBJECT")
}

// writeLabel takes statements that prevail over the usual ones.
func (v *changingVolume) writeLabel(name string, statements ...string) {
	for _, usual := range []string{
		"PRODUCT_ID = " + path.Base(name), "TARGET_NAME = MARS", "START_TIME = 2005-06-07T08:09:10",
		"PRODUCT_CREATION_TIME = 2006-01-01", fmt.Sprint("ORBIT_NUMBER = ", v.serial),
	} {
		keyword, _, _ := strings.Cut(usual, " ")
		if !slices.ContainsFunc(statements, func(s string) bool { return strings.HasPrefix(s, keyword+" ") }) {
			statements = append(statements, usual)
		}
	}
	v.writeStatements("DATA/"+name+".LBL", append(statements, `^TABLE = "`+path.Base(name)+`.TAB"`,
		"OBJECT = TABLE", "INTERCHANGE_FORMAT = ASCII", "ROWS = 3", "ROW_BYTES = 6", `^STRUCTURE = "T.FMT"`,
		"END_OBJECT")...)
}

func (v *changingVolume) writeData(name string) {
	v.write("DATA/"+name+".TAB", fmt.Sprintf("   1\r\n%4d\r\n   2\r\n", v.serial)+strings.Repeat(" ", v.IntN(2)))
}

func (v *changingVolume) writeFormat(name string) {
	text := fmt.Sprintf("OBJECT = COLUMN\nNAME = C%d\nDATA_TYPE = ASCII_REAL\nSTART_BYTE = 1\nBYTES = 4\nEND_OBJECT\n",
		v.serial)
	if path.Base(name) != "INNER.FMT" {
		text += "^STRUCTURE = \"INNER.FMT\"\n"
	}
	v.write(name, text)
}

func (v *changingVolume) writeImage(name string) {
	picture := image.NewGray(image.Rect(0, 0, []int{2, 700}[v.IntN(2)], 2))
	picture.Pix[0] = byte(v.serial)
	var data bytes.Buffer
	v.check(png.Encode(&data, picture))
	v.write(name, data.String())
}

func (v *changingVolume) writeBrowseLabel(name, source string) {
	v.writeStatements("BROWSE/"+name+".LBL", "PRODUCT_ID = "+name, "SOURCE_PRODUCT_ID = "+source,
		"BROWSE_USAGE_ID = "+v.oneOf("PRIMARY", "SECONDARY"), `^IMAGE = "`+name+`.PNG"`)
}

// stateChecksum gives a file a line in the checksum table, which is true until the file changes.
func (v *changingVolume) stateChecksum(name string) {
	data, _ := os.ReadFile(v.file(name))
	v.checksums[name] = fmt.Sprintf("%x  %s\n", md5.Sum(data), name)
	v.write("MD5SUMS.TXT", strings.Join(slices.Sorted(maps.Values(v.checksums)), ""))
}

// cellsOf returns the columns of a table, and a row of it. That of BROWSE_INDEX is named like Q0/P0.
func (v *changingVolume) cellsOf(table, name string) (columns, cells []string) {
	label, id, number := "DATA/"+name+".LBL", path.Base(name), fmt.Sprint(v.serial%80)
	columns = []string{"FILE_SPECIFICATION_NAME", "PRODUCT_ID"}
	switch table {
	case "INDEX":
		return append(columns, "START_TIME", "PRODUCT_CREATION_TIME", "TARGET_NAME", "PHASE_ANGLE"),
			[]string{label, id, "2005-06-07T08:09:10", "2006-01-01", "MARS", number}
	case "GEO_MARS":
		return append(columns, "CENTER_LATITUDE", "CENTER_LONGITUDE"), []string{label, id, number, "10"}
	case "BROWSE_INDEX":
		return append(columns, "SOURCE_PRODUCT_ID"), []string{"BROWSE/" + path.Dir(name) + ".LBL", path.Dir(name), id}
	}
	// An exposure without a unit brings a warning, which names its row.
	return append(columns, "EMISSION_ANGLE", "EXPOSURE_DURATION"), []string{label, id, number, "5"}
}

func (v *changingVolume) setRow(table, name string) {
	if v.tables[table] == nil {
		v.tables[table] = map[string][]string{}
	}
	_, v.tables[table][name] = v.cellsOf(table, name)
	v.writeTable(table)
}

func (v *changingVolume) dropRow(table, name string) {
	if len(v.tables[table]) > 1 {
		delete(v.tables[table], name)
		v.writeTable(table)
	}
}

func (v *changingVolume) writeTable(name string) {
	var table odl.Table
	columns, _ := v.cellsOf(name, "")
	for _, column := range columns {
		table = append(table, odl.Character(column, 20))
	}
	var text []byte
	rows := v.tables[name]
	for _, key := range slices.Sorted(maps.Keys(rows)) {
		text = table.AppendRow(text, rows[key]...)
	}
	v.write("INDEX/"+name+".TAB", string(text))
	v.write("INDEX/"+name+".LBL", string(table.Label(name, len(rows), "PRODUCT_CREATION_TIME = "+v.date())))
}
