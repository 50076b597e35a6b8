// Package sample generates testdata/sample, a complete volume of a Mars mission
// that never flew. Its terrain is procedural.
package sample

//go:generate go run ./generate ../../../../testdata/sample

import (
	"crypto/md5"
	"embed"
	"fmt"
	"image"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"
	"testing/fstest"
	"time"

	"github.com/pds3stac/pds3stac/internal/testkit/synth/odl"
)

const (
	volumeID   = "EMOSFC_0001"
	imagesID   = "EMO-M-SFC-3-RDR-V1.0"
	mapsID     = "EMO-M-SFC-5-MAP-V1.0"
	created    = "2022-01-17T09:30:00.000"
	timeLayout = "2006-01-02T15:04:05.000"
)

// static holds the files that are prose.
//
//go:embed static
var static embed.FS

var (
	index = odl.Table{
		odl.Character("FILE_SPECIFICATION_NAME", 36), odl.Character("PRODUCT_ID", 17),
		odl.Time("PRODUCT_CREATION_TIME"), odl.Character("DATA_SET_ID", 20),
		odl.Character("RELEASE_ID", 4), odl.Character("REVISION_ID", 4), odl.Time("START_TIME"), odl.Time("STOP_TIME"),
	}
	browseIndex = odl.BrowseIndex(44, 24, 17, 20)
	checksums   = odl.Table{odl.Character("CHECKSUM", 32), odl.Character("FILE_SPECIFICATION_NAME", 44)}
)

type volume struct {
	files            fstest.MapFS
	rows, browseRows [][]string
}

// Volume returns the files of the sample volume.
func Volume() (fs.FS, error) {
	v := &volume{files: fstest.MapFS{}}
	err := fs.WalkDir(static, "static", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		text, err := static.ReadFile(name)
		v.add(strings.TrimPrefix(name, "static/"), odl.Textf("%s", strings.ReplaceAll(string(text), "\r", "")))
		return err
	})
	for _, f := range frames {
		v.addFrame(f)
	}
	for _, m := range sheets {
		v.addSheet(m)
	}
	v.addTable("INDEX", index, v.rows)
	v.addTable("BROWSE_INDEX", browseIndex, v.browseRows)
	var sums [][]string
	for _, name := range slices.Sorted(maps.Keys(v.files)) {
		sums = append(sums, []string{fmt.Sprintf("%x", md5.Sum(v.files[name].Data)), name})
	}
	v.addTable("CHECKSUM", checksums, sums)
	return v.files, err
}

func (v *volume) add(name string, data []byte) { v.files[name] = &fstest.MapFile{Data: data} }

func (v *volume) addTable(name string, table odl.Table, rows [][]string) {
	var data []byte
	for _, row := range rows {
		data = table.AppendRow(data, row...)
	}
	v.add("INDEX/"+name+".TAB", data)
	v.add("INDEX/"+name+".LBL", table.Label(name, len(rows), fmt.Sprintf(`VOLUME_ID                    = %s
DATA_SET_ID                  = {"%s", "%s"}`, volumeID, imagesID, mapsID)))
}

// addProduct lists a data product, and returns the statements that identify it.
func (v *volume) addProduct(label, id, dataSet, level string, start, stop time.Time) string {
	from, to := start.Format(timeLayout), stop.Format(timeLayout)
	v.rows = append(v.rows, []string{label, id, created, dataSet, "0001", "0000", from, to})
	return identity(id, dataSet) + fmt.Sprintf(`PRODUCT_VERSION_ID           = "1.0"
PROCESSING_LEVEL_ID          = %s
PRODUCER_INSTITUTION_NAME    = "EXAMPLE INSTITUTE OF PLANETARY IMAGING"

MISSION_NAME                 = "EXAMPLE MARS ORBITER"
MISSION_PHASE_NAME           = "PRIMARY MISSION"
INSTRUMENT_HOST_ID           = EMO
INSTRUMENT_HOST_NAME         = "EXAMPLE MARS ORBITER"
INSTRUMENT_ID                = SFC
INSTRUMENT_NAME              = "SAMPLE FRAMING CAMERA"
INSTRUMENT_TYPE              = "FRAMING CAMERA"
TARGET_NAME                  = MARS
TARGET_TYPE                  = PLANET
START_TIME                   = %s
STOP_TIME                    = %s
`, level, from, to)
}

func identity(id, dataSet string) string {
	return fmt.Sprintf(`DATA_SET_ID                  = "%s"
PRODUCT_ID                   = "%s"
PRODUCT_CREATION_TIME        = %s
RELEASE_ID                   = 0001
REVISION_ID                  = 0000
`, dataSet, id, created)
}

// addBrowse adds a browse product, named by its path without extension.
func (v *volume) addBrowse(name, dataSet, usage, title string, picture image.Image, sources ...string) {
	data, format, extension := encode(picture)
	id := path.Base(name)
	v.add(name+extension, data)
	v.add(name+".LBL", odl.Textf(`PDS_VERSION_ID               = PDS3
RECORD_TYPE                  = UNDEFINED
^BROWSE_IMAGE                = "%s"
%sSOURCE_PRODUCT_ID            = %s
BROWSE_USAGE_ID              = %s

OBJECT                       = BROWSE_IMAGE
  DESCRIPTION                = "%s"
  INTERCHANGE_FORMAT         = BINARY
  ENCODING_TYPE              = %s
  LINES                      = %d
  LINE_SAMPLES               = %d
END_OBJECT                   = BROWSE_IMAGE
END
`, id+extension, identity(id, dataSet), odl.List(sources...), usage, title, format,
		picture.Bounds().Dy(), picture.Bounds().Dx()))
	for _, source := range sources {
		row := []string{name + ".LBL", id, source, created, dataSet, "0001", "0000", usage}
		v.browseRows = append(v.browseRows, row)
	}
}

func imageObject(width, height int) string {
	return fmt.Sprintf(`OBJECT                       = IMAGE
  LINES                      = %d
  LINE_SAMPLES               = %d
  SAMPLE_TYPE                = UNSIGNED_INTEGER
  SAMPLE_BITS                = 8
END_OBJECT                   = IMAGE
`, height, width)
}
