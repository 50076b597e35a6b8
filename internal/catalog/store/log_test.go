package store

import (
	"bytes"
	"hash/crc32"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"sync"
	"testing"

	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
)

func TestALogIsReadBackUnlessDamaged(t *testing.T) {
	want := &ledger.Record{Name: "n", Sources: []string{"a"}}
	name := filepath.Join(t.TempDir(), "log")
	log, err := createLog(name)
	if err != nil {
		t.Fatal(err)
	}
	defer log.close()
	bodies := []string{"first", "", "third"}
	for _, body := range bodies {
		log.append(want, []byte(body))
	}
	log.flush()

	reopened := openLog(name, log.sum)
	if reopened == nil {
		t.Fatal("a whole log was not opened")
	}
	defer reopened.close()
	var got []string
	err = reopened.scan(func(scanned stored) bool {
		read, _ := reopened.load(scanned.ref, nil)
		if !reflect.DeepEqual(scanned.Record, want) || !reflect.DeepEqual(read, scanned) {
			t.Errorf("scanned %+v and read %+v, want %+v", scanned, read, want)
		}
		got = append(got, string(read.text))
		return true
	})
	if err != nil || !reflect.DeepEqual(got, bodies) {
		t.Errorf("bodies %q, error %v", got, err)
	}

	os.Truncate(name, 20)
	if openLog(name, log.sum) != nil {
		t.Error("a damaged log was opened")
	}
}

func TestManyMayAppendAtOnce(t *testing.T) {
	name := filepath.Join(t.TempDir(), "log")
	log, err := createLog(name)
	if err != nil {
		t.Fatal(err)
	}
	defer log.close()
	body := func(i int) []byte { return bytes.Repeat([]byte{byte(i)}, i*blockSize/4000) }
	refs := make([]ledger.Ref, 400)
	var group sync.WaitGroup
	for i := range refs {
		group.Go(func() { refs[i], _ = log.append(&ledger.Record{Name: strconv.Itoa(i)}, body(i)) })
	}
	group.Wait()
	if err := log.flush(); err != nil {
		t.Fatal(err)
	}
	for i, ref := range refs {
		if r, err := log.load(ref, nil); err != nil || r.Name != strconv.Itoa(i) || !bytes.Equal(r.text, body(i)) {
			t.Fatalf("record %d came back as %+v, %v", i, r, err)
		}
	}
	if whole, _ := os.ReadFile(name); crc32.ChecksumIEEE(whole) != log.sum {
		t.Error("the sum is not that of the file")
	}
}
