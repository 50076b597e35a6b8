package href

import "testing"

func TestEscape(t *testing.T) {
	for path, want := range map[string]string{
		"DATA/A_1-b.LBL": "DATA/A_1-b.LBL",
		"a b/c#d?e%f":    "a%20b/c%23d%3Fe%25f",
		"X.IMG;1":        "X.IMG%3B1",
		"c:d":            "c%3Ad",
		"é\\\xff":        "%C3%A9%5C%FF",
	} {
		if got := Escape(path); got != want || Unescape(got) != path {
			t.Errorf("Escape(%q) = %q, want %q and a round trip", path, got, want)
		}
	}
}

func TestFileName(t *testing.T) {
	for ref, want := range map[string]string{
		"X.IMG": "X.IMG", "../a/b%20c.IMG": "b c.IMG", "/a/b%2Fc": "b/c", "a/100%.IMG": "100%.IMG",
		"https://h/a/X.IMG?from=b/c#d/e": "X.IMG", "a/X.zip#b?c": "X.zip", "s3://bucket/X.IMG": "X.IMG",
		"": "", "a/": "", "https://h": "", "//h": "", "?a=b/c": "", "data:image/png;base64,AA": "",
	} {
		if got := FileName(ref); got != want {
			t.Errorf("FileName(%q) = %q, want %q", ref, got, want)
		}
	}
}

func TestIsRelative(t *testing.T) {
	for ref, want := range map[string]bool{
		"a": true, "../a:b": true, "./a": true,
		"": false, "/a": false, "#a": false, "https://h/a": false, "mailto:a": false,
	} {
		if got := IsRelative(ref); got != want {
			t.Errorf("IsRelative(%q) = %v", ref, got)
		}
	}
}

func TestBetween(t *testing.T) {
	for _, c := range [][3]string{
		{"file:///a/b/c.json", "file:///a/b/d.json", "./d.json"},
		{"file:///a/out/c.json", "file:///a/outer/d", "../outer/d"},
		{"file:///a/b/c.json", "file:///d", "../../d"},
		{"file:///C:/a/c.json", "file:///C:/b/d", "../b/d"},
		{"file:///C:/a/c.json", "file:///D:/a/d", "file:///D:/a/d"},
		{"file://host/one/c.json", "file://host/two/d", "file://host/two/d"},
	} {
		if got := Between(c[0], c[1]); got != c[2] {
			t.Errorf("Between(%q, %q) = %q, want %q", c[0], c[1], got, c[2])
		}
	}
}
