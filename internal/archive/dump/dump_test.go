package dump

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/pds3"
)

func TestJSON(t *testing.T) {
	for _, c := range [][2]string{
		{"B = 1\nOBJECT = T\nN = 2\nEND_OBJECT\nA = x", `{"B":1,"T":{"N":2},"A":"x"}`},
		{"OBJECT = C\nEND_OBJECT\nOBJECT = C\nN = 1\nEND_OBJECT", `{"C":[{},{"N":1}]}`},
		{`A = (0010, 1E5, 16#FF#, "7", N/A, 1E999)`, `{"A":["0010","1E5","16#FF#","7","N/A","1E999"]}`},
		{"A = (123., -.99, +4, 1.50, -1.E32, 12345678901234567890)", `{"A":[123,-0.99,4,1.50,-1e+32,12345678901234567890]}`},
		{"A = 5 <KM>\nB = {}", `{"A":{"value":5,"unit":"KM"},"B":[]}`},
		{"IMAGE_ID = 12\nDATA_SET_ID = \"A-\n  B\"", `{"IMAGE_ID":"12","DATA_SET_ID":"A-B"}`},
		{"NOTE = \"a <b>\n  c\\d\"", `{"NOTE":"a <b> c\\d"}`},
	} {
		label, err := pds3.ReadLabel(strings.NewReader(c[0]+"\nEND\n"), "A.LBL")
		if err != nil {
			t.Fatal(err)
		}
		var got bytes.Buffer
		if err := json.Compact(&got, JSON(label)); err != nil || got.String() != c[1] {
			t.Errorf("%q: got %s, %v; want %s", c[0], &got, err, c[1])
		}
	}
}
