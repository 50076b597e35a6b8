package ledger

import (
	"bytes"
	"reflect"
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
		StandIn: true, Facts: 2,
		Sources: []string{"a", ""}, Copies: []Copy{{"from", "to", 5}}, Place: Place{"id", day, -7, 9, false},
	}
}

func TestEveryFieldSurvives(t *testing.T) {
	want := fullRecord()
	for field, value := range reflect.ValueOf(*want).Fields() {
		if value.IsZero() {
			t.Fatalf("fullRecord leaves %s unset", field.Name)
		}
	}
	if got, err := Decode(want.Append(nil)); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v and error %v, want %+v", got, err, want)
	}
}

func TestTheMarkOfAnEarlierVersionSurvives(t *testing.T) {
	want := fullRecord()
	want.Place.IsEarlier = true
	if got, err := Decode(want.Append(nil)); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v and error %v, want %+v", got, err, want)
	}
}

func TestShortRecordsAreRefused(t *testing.T) {
	data := fullRecord().Append(nil)
	for length := range len(data) {
		if _, err := Decode(data[:length]); err == nil {
			t.Errorf("%d of %d bytes were taken for a record", length, len(data))
		}
	}
}

// A record carries every kind of value that package codec knows.
func FuzzDecode(f *testing.F) {
	f.Add(fullRecord().Append(nil))
	f.Fuzz(func(t *testing.T, data []byte) {
		r, err := Decode(data)
		if err != nil {
			return
		}
		once := r.Append(nil)
		again, err := Decode(once)
		if err != nil || !bytes.Equal(again.Append(nil), once) {
			t.Errorf("%+v is read back as %+v, %v", r, again, err)
		}
	})
}
