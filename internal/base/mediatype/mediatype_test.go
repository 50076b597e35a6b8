package mediatype

import "testing"

func TestOf(t *testing.T) {
	for name, want := range map[string]string{
		"A.PNG":              "image/png",
		"dir.png/a.Jpg;1":    "image/jpeg",
		"N_1.IMG.jpeg_small": "image/jpeg",
		"a.lbl":              "text/plain",
		"A.IMG":              Unknown,
		"dir.png/a":          Unknown,
	} {
		if got := Of(name); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}
