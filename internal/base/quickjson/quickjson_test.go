package quickjson

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
)

const sample = `{"a": [1, -0, 0.5e-3, 12E+2, true, false, null, [], {}], "é\u00e9\ud83d\ude00\ud83d": "x\"\\\n/",
	"a": {"b": [[1.25], "plain"]}, "": -10}`

func agree(t *testing.T, text []byte) {
	t.Helper()
	var want map[string]any
	wantErr := json.Unmarshal(text, &want)
	got, err := Object(text)
	if !reflect.DeepEqual(got, want) || fmt.Sprint(err) != fmt.Sprint(wantErr) {
		t.Fatalf("%q gives %v, %v; want %v, %v", text, got, err, want, wantErr)
	}
}

func FuzzAgreesWithPackageJSON(f *testing.F) {
	for _, text := range []string{
		sample, "", "null", "[]", `"a"`, "{} x", "{}\x00", `{"a":1,}`, `{"a":[1,]}`, `{"a":01}`, `{"a":1e999}`,
		`{"a":"` + "\xff\x01" + `"}`, `{"a":"\`, `{"a":` + strings.Repeat("[", 99) + strings.Repeat("]", 99) + "}",
		strings.Repeat(`{"a":`, 20_000),
	} {
		f.Add([]byte(text))
	}
	f.Fuzz(agree)
}

func TestAgreesOnDamagedText(t *testing.T) {
	const alphabet = "{}[]:,\"\\ \n019.eE+-tnu\x00\x1f\xff\xc3"
	random := rand.New(rand.NewPCG(1, 2))
	for range 10_000 {
		text := []byte(sample)
		for range 1 + random.IntN(2) {
			at := random.IntN(len(text))
			inserted := []byte{alphabet[random.IntN(len(alphabet))]}[:random.IntN(2)]
			text = slices.Replace(text, at, at+random.IntN(2), inserted...)
		}
		agree(t, text)
	}
	for end := range sample {
		agree(t, []byte(sample[:end]))
	}
}

func TestSoundTextNeedsNoSecondReading(t *testing.T) {
	r := reader{text: []byte(sample)}
	r.value(0)
	if r.failed || r.at != len(sample) {
		t.Errorf("the reader stopped at %d of %d, and failed is %t", r.at, len(sample), r.failed)
	}
}
