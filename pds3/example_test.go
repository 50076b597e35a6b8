package pds3_test

import (
	"fmt"
	"io"
	"log"
	"strings"
	"testing/fstest"

	"github.com/pds3stac/pds3stac/pds3"
)

func ExampleReadLabel() {
	label, err := pds3.ReadLabel(strings.NewReader(`PDS_VERSION_ID = PDS3
START_TIME = 2004-037T02:07
OBJECT = IMAGE
  EXPOSURE_DURATION = 12.5 <MS>
END_OBJECT
END`), "A.LBL")
	if err != nil {
		log.Fatal(err)
	}
	start, _ := label.Get("START_TIME")
	fmt.Println(start.Time())
	exposure, _ := label.Child("IMAGE").Get("EXPOSURE_DURATION")
	fmt.Println(exposure.Text(), exposure.Unit)
	// Output:
	// 2004-02-06 02:07:00 +0000 UTC true
	// 12.5 MS
}

func ExampleLoader_Table() {
	loader := pds3.NewLoader(fstest.MapFS{
		"INDEX.TAB": {Data: []byte("\"[DATA]A.LBL\"\r\n\"[DATA]B.LBL\"\r\n")},
		"INDEX.LBL": {Data: []byte(`^INDEX_TABLE = "INDEX.TAB"
OBJECT = INDEX_TABLE
  OBJECT = COLUMN
    NAME = FILE_SPECIFICATION_NAME
    START_BYTE = 2
    BYTES = 11
  END_OBJECT
END_OBJECT
END`)},
	})
	label, err := loader.Label("INDEX.LBL")
	if err != nil {
		log.Fatal(err)
	}
	table, err := loader.Table(label)
	if err != nil {
		log.Fatal(err)
	}
	defer table.Close()
	for {
		row, err := table.Next()
		if err == io.EOF {
			break
		} else if err != nil {
			fmt.Println(err) // the next row may be fine
			continue
		}
		fmt.Println(row.Line, row.Path())
	}
	// Output:
	// 1 DATA/A.LBL
	// 2 DATA/B.LBL
}
