package browse

import (
	"bytes"
	"image"
	"image/png"
	"testing"
	"testing/fstest"

	"github.com/pds3stac/pds3stac/diag"
)

func TestAnUnreadableImageGivesWayAsPostcard(t *testing.T) {
	var good bytes.Buffer
	if err := png.Encode(&good, image.NewGray(image.Rect(0, 0, 3, 2))); err != nil {
		t.Fatal(err)
	}
	label := func(file, usage, more string) string {
		return "PDS_VERSION_ID = PDS3; SOURCE_PRODUCT_ID = A; BROWSE_USAGE_ID = " + usage + "; ^IMAGE = " + file +
			"\nOBJECT = IMAGE; " + more + "\nEND_OBJECT\nEND\n"
	}
	for want, texts := range map[string]map[string]string{
		"A.PNG": {"A.JPG": "<html>", "A.GIF": "", "A.PNG": good.String()},
		"Y.PNG": {
			"X.LBL": label("X.PNG", "PRIMARY", "LINES = 2; LINE_SAMPLES = 3"), "X.PNG": "<html>",
			"Y.LBL": label("Y.PNG", "SECONDARY", ""), "Y.PNG": good.String(),
		},
		"A_THUMB.PNG": {"A.PNG": "\x89PNG", "A_THUMB.PNG": good.String()},
		"A.JPG":       {"A.JPG": "<html>"},
	} {
		files := fstest.MapFS{}
		for name, text := range texts {
			files["BROWSE/"+name] = &fstest.MapFile{Data: []byte(text)}
		}
		report := func(diag.Finding) {}
		set, err := Load(t.Context(), files, Rules{}, 1, report)
		if err != nil {
			t.Fatal(err)
		}
		images := set.For(Product{ID: "A", Path: "DATA/A.LBL"}, report)
		if !images[0].Postcard || images[0].Path != "BROWSE/"+want {
			t.Errorf("got %+v, want %s first", images, want)
		}
	}
}
