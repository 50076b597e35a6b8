package jsondoc

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"
)

func TestForm(t *testing.T) {
	const want = `{
  "type": "Feature",
  "id": "a\"\\\n\u0001é<",
  "browse": {},
  "browse_2": [0, 1737400, 0.000001, 1e-10, 1e+21],
  "browse_10": {
    "a": [[1, null], []]
  },
  "links": [
    {"rel": "root", "href": "x", "more": {"a": [{"b": true}]}},
    {}
  ]
}
`
	var doc map[string]any
	if err := json.Unmarshal([]byte(want), &doc); err != nil {
		t.Fatal(err)
	}
	if got, err := Append(nil, doc); string(got) != want || err != nil {
		t.Errorf("got %s, error %v", got, err)
	}
}

// The order of keys is remembered from one object to the next.
func TestObjectsOfOneSizeKeepTheirOwnKeys(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		object := map[string]any{}
		for _, letter := range random.Perm(6)[:random.IntN(4)] {
			object[string(rune('a'+letter))] = map[string]any{string(rune('a' + random.IntN(6))): nil}
		}
		got, err := Append(nil, object)
		want, _ := json.MarshalIndent(object, "", "  ")
		if string(got) != string(want)+"\n" || err != nil {
			t.Fatalf("got %s, error %v; want %s", got, err, want)
		}
	}
}

func TestWhatJSONCannotHold(t *testing.T) {
	for _, value := range []any{math.NaN(), math.Inf(1), make(chan int)} {
		if _, err := Append(nil, map[string]any{"a": []any{value}}); err == nil {
			t.Errorf("%v was written", value)
		}
	}
}

func FuzzAgreesWithEncodingJSON(f *testing.F) {
	f.Add("caf\xe9 \u2028\x00\x7f", -1.5e-7)
	f.Fuzz(func(t *testing.T, text string, number float64) {
		doc := map[string]any{"text": text, "number": number}
		ours, err := Append(nil, doc)
		theirs, theirErr := json.Marshal(doc)
		var got, want any
		if (err == nil) != (theirErr == nil) {
			t.Fatalf("error %v, want %v", err, theirErr)
		}
		if err == nil && (json.Unmarshal(ours, &got) != nil || json.Unmarshal(theirs, &want) != nil || !reflect.DeepEqual(got, want)) {
			t.Errorf("got %s, want %s", ours, theirs)
		}
	})
}
