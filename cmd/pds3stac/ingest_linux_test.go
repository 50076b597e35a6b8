package main

import (
	"crypto/md5"
	"crypto/sha1"
	"crypto/sha256"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

func TestIngestReadsAndHashesOnce(t *testing.T) {
	strace := testenv.Program(t, "strace")
	w := newWorkplace(t)
	const volume = "area/storage/V1"
	w.volume(volume)
	w.write(volume+"/DATA/A.LBL", oneLabel+"PRODUCT_ID = A\nSTART_TIME = 2005-01-01\nTARGET_NAME = MARS\n"+
		"PRODUCT_CREATION_TIME = 2006-01-01\n^IMAGE = \"A.IMG\"\nEND\n")
	w.write(volume+"/DATA/A.IMG", "abc")
	w.write(volume+"/BROWSE/B.LBL", oneLabel+"SOURCE_PRODUCT_ID = A\n^IMAGE = \"B.TIF\"\nEND\n")
	w.write(volume+"/BROWSE/B.TIF", "abc")
	var table, items string
	files := []string{"DATA/A.IMG", "DATA/A.LBL", "BROWSE/B.LBL", "BROWSE/B.TIF"}
	for _, name := range files {
		content := []byte(w.read(volume + "/" + name))
		table += fmt.Sprintf("%x  %s\n", md5.Sum(content), name)
		items += fmt.Sprintf(`<item path=%q sha1="%x"/>`, name, sha1.Sum(content))
	}
	w.write(volume+"/MD5SUMS.TXT", table)
	w.write("area/requests/r.xml", `<request path_root="V1">`+items+`</request>`)
	must(t, os.Chtimes(w.path("area/requests/r.xml"), time.Time{}, time.Now().Add(-time.Minute)))

	e := w.try(strace + " -f -o opened -e trace=openat pds3stac ingest area -o out --checksums --checksum sha256")
	if e.exit != 0 {
		t.Fatal(e.text)
	}
	for _, name := range files {
		if got := strings.Count(w.read("opened"), name+`"`); got != 1 {
			t.Errorf("%s was opened %d times", name, got)
		}
		sum := fmt.Sprintf("%x", sha256.Sum256([]byte(w.read(volume+"/"+name))))
		if item := w.read(w.itemFile("out", "A")); name != "BROWSE/B.LBL" && !strings.Contains(item, sum) {
			t.Errorf("the item lacks the checksum of %s:\n%s", name, item)
		}
	}
}
