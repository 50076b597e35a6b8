package ledger

import (
	"bytes"
	"hash/crc32"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"sync"
	"testing"
	"time"
)

func fullRecord() *Record {
	day := time.Date(1976, 7, 20, 11, 53, 6, 5, time.UTC)
	return &Record{
		Collection: "c", Name: "n", Stamp: "s", Volume: "v", VolumeID: "i", Path: "é/p", FromRow: true,
		DataSet: "d", ProductID: "p", Version: "1", Release: "2", Revision: "3",
		Created: day, Updated: day.Add(1), Start: day.AddDate(-3000, 0, 0), End: day.AddDate(7000, 0, 0),
		BBox: []float64{170, -1.5, -170, 90}, Terms: []Term{{1, "planet"}}, Measures: []Measure{{2, -0.25}},
		Sources: []string{"a", ""}, Copies: []Copy{{"from", "to", 5}}, Place: Place{"id", day, -7, 9},
	}
}

func TestEveryFieldSurvives(t *testing.T) {
	want := fullRecord()
	for field, value := range reflect.ValueOf(*want).Fields() {
		if value.IsZero() {
			t.Fatalf("fullRecord leaves %s unset", field.Name)
		}
	}
	name := filepath.Join(t.TempDir(), "log")
	log, err := Create(name)
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	bodies := []string{"first", "", "third"}
	for _, body := range bodies {
		log.Append(want, []byte(body))
	}
	log.Flush()

	reopened, err := Open(name, log.Sum())
	if err != nil {
		t.Fatal(err)
	}
	defer reopened.Close()
	var got []string
	err = reopened.Scan(func(ref Ref, scanned *Record) bool {
		read, _ := ref.Record()
		if !reflect.DeepEqual(scanned, want) || !reflect.DeepEqual(read, want) {
			t.Errorf("scanned %+v and read %+v, want %+v", scanned, read, want)
		}
		_, body, _ := ref.Load(nil)
		got = append(got, string(body))
		return true
	})
	if err != nil || !reflect.DeepEqual(got, bodies) {
		t.Errorf("bodies %q, error %v", got, err)
	}

	os.Truncate(name, 20)
	if _, err := Open(name, log.Sum()); err == nil {
		t.Error("a damaged log was opened")
	}
}

func TestShortRecordsAreRefused(t *testing.T) {
	var c codec
	fullRecord().visit(&c)
	for length := range len(c.data) {
		if _, err := decode(c.data[:length]); err == nil {
			t.Errorf("%d of %d bytes were taken for a record", length, len(c.data))
		}
	}
}

func TestManyMayAppendAtOnce(t *testing.T) {
	name := filepath.Join(t.TempDir(), "log")
	log, err := Create(name)
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	body := func(i int) []byte { return bytes.Repeat([]byte{byte(i)}, i*blockSize/4000) }
	refs := make([]Ref, 400)
	var group sync.WaitGroup
	for i := range refs {
		group.Go(func() { refs[i], _ = log.Append(&Record{Name: strconv.Itoa(i)}, body(i)) })
	}
	group.Wait()
	if err := log.Flush(); err != nil {
		t.Fatal(err)
	}
	for i, ref := range refs {
		if r, got, err := ref.Load(nil); err != nil || r.Name != strconv.Itoa(i) || !bytes.Equal(got, body(i)) {
			t.Fatalf("record %d came back as %+v, %v", i, r, err)
		}
	}
	if whole, _ := os.ReadFile(name); crc32.ChecksumIEEE(whole) != log.Sum() {
		t.Error("the sum is not that of the file")
	}
}
