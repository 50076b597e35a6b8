package export

import (
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestWhatIsLeftOut(t *testing.T) {
	const until = `"pds3:proprietary_until": "2031-01-01T00:00:00Z"`
	assets := func(picture, more string) string {
		return `"assets": {"data": {"href": "https://example.org/a.img", "roles": ["data"]},
			"browse": {"href": "https://example.org/` + picture + `", "roles": ["thumbnail"]` + more + `}}`
	}
	dir := catalogue(t, "",
		item("closed", until, assets("secret.png", "")),
		item("sharing", "", assets("secret.png", ","+until)),
		item("open", "", assets("public.png", "")),
		item("earlier", `"deprecated": true`, ""))

	for year, secret := range map[int]string{2030: "", 2031: "https://example.org/secret.png"} {
		r := open(t, dir, "")
		r.options.AsOf = time.Date(year, time.January, 1, 0, 0, 0, 0, time.UTC)
		table := filepath.Join(t.TempDir(), "q.csv")
		must(t, r.EPNTAP(t.Context(), table, "s"))
		rows := readCSV(t, table)
		if len(rows) != 3 || !strings.Contains(strings.Join(r.Notes(), "\n"), "earlier versions left out: 1") {
			t.Fatalf("%d rows, and the notes %q", len(rows), r.Notes())
		}
		expectCells(t, "closed", rows[0],
			"release_date=2031-01-01T00:00:00|access_url=https://example.org/a.img|thumbnail_url="+secret)
		expectCells(t, "sharing", rows[1], "release_date=2001-02-03T04:05:06|thumbnail_url="+secret)
		expectCells(t, "open", rows[2], "thumbnail_url=https://example.org/public.png")

		must(t, r.Items(t.Context(), Stdout))
		lines := r.out.String()
		if strings.Count(lines, "\n") != 4 || strings.Contains(lines, "secret") != (secret != "") {
			t.Errorf("in %d the items are\n%s", year, lines)
		}
	}
}
