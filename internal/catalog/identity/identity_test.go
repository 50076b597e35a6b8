package identity

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
)

func TestNaturalOrder(t *testing.T) {
	ascending := []string{"", "1", "1.0", "v1.9", "V1.10", "02", "VERSION 3", "10", "a", "B"}
	for i, a := range ascending {
		for _, b := range ascending[i+1:] {
			if natural(a, b) >= 0 || natural(b, a) <= 0 {
				t.Errorf("%q is not before %q", a, b)
			}
		}
	}
	for _, same := range [][2]string{{"02", "2"}, {"v1.9", "V1.09"}, {"V2", "2"}} {
		if natural(same[0], same[1]) != 0 {
			t.Errorf("%q and %q differ", same[0], same[1])
		}
	}
}

// candidate reads "volume:path" and then words: v=version, rel=, rev=, year=,
// pid=, name=, set=, dir=, row, old, missing, and as=ID for one that is published.
func candidate(spec string) *Candidate {
	words := strings.Fields(spec)
	c := &Candidate{Record: &ledger.Record{Name: "P", ProductID: "P"}, Delivery: 1}
	c.Volume, c.Path, _ = strings.Cut(words[0], ":")
	c.Series = c.Volume
	year := "2000"
	texts := map[string]*string{"v": &c.Version, "rel": &c.Release, "rev": &c.Revision, "year": &year,
		"dir": &c.Dir, "pid": &c.ProductID, "name": &c.Name, "set": &c.DataSet, "as": &c.Place.ID}
	for _, word := range words[1:] {
		if key, value, ok := strings.Cut(word, "="); ok {
			*texts[key] = value
		}
		c.FromRow = c.FromRow || word == "row"
		c.Missing = c.Missing || word == "missing"
		if word == "old" || word == "missing" {
			c.Delivery = 0
		}
	}
	c.Created, _ = time.Parse("2006", year)
	c.Updated, c.Place.Created = c.Created, c.Created
	return c
}

var suffix = regexp.MustCompile(`_[0-9a-f]{8}$`)

func TestSettle(t *testing.T) {
	for _, c := range []struct{ name, candidates, want string }{
		{"alone", "A:x.lbl", "P@2000"},
		{"versions differ", "A:x.lbl v=V1.10 year=2002 | B:y.lbl v=v1.9 year=2001", "P@2001 | superseded"},
		{"same file, by release", "A:x.lbl rel=0002 | B:d/X.LBL rel=0001 rev=0009", "P@2000 | superseded"},
		{"same file, by revision", "A:x.lbl rev=10 | B:x.lbl rev=9", "P@2000 | superseded"},
		{"same file, by time", "A:x.lbl year=2005 | B:x.lbl year=2003", "P@2003 | superseded"},
		{"same file, by path", "A:x.lbl | B:x.lbl", "superseded | P@2000"},
		{"same version, other file", "A:y.lbl v=1 | A:x.lbl v=01", "P_#@2000 | P@2000"},
		{"one has no version", "A:x.lbl v=1 | A:y.lbl", "P@2000 | P_#@2000"},
		{"equal by case", "A:x.lbl pid=p name=p | A:y.lbl", "p@2000 | P_#@2000"},
		{"equal by replacement", "A:x.lbl pid=a/b name=a_b v=1 | B:x.lbl pid=a:b name=a_b v=2", "a_b@2000 | a_b_#@2000"},
		{"other data set", "A:x.lbl set=S/1 | B:x.lbl set=S_1", "P@2000 | P_#@2000"},
		{"no product id", "A:a/x.lbl pid= | A:b/x.lbl pid=", "P@2000 | P_#@2000"},
		{"label beats row", "A:x.lbl v=1 year=2005 | B:x.img v=2 row", "P@2005 | superseded"},
		{"label takes over from row", "A:X.IMG row missing as=P | A:x.lbl year=2005", "dropped | P@2000"},
		{"row does not replace label", "A:x.lbl missing as=P | A:x.lbl row", "P@2000 | superseded"},
		{"read again", "A:x.lbl missing as=P year=2001 | A:x.lbl year=2002", "dropped | P@2001"},
		{"earlier version arrives late", "A:x.lbl v=2 missing as=P year=2002 | A:x.lbl v=1 year=2001", "P@2001 | superseded"},
		{"a published id stays", "B:y.lbl old as=P | A:x.lbl", "P@2000 | P_#@2000"},
		{"a suffix stays", "B:y.lbl missing as=P_00000000 | B:y.lbl", "dropped | P_#@2000"},
		{"new version keeps the id", "A:x.lbl v=1 old as=P | B:y.lbl v=2 year=2009", "superseded | P@2000"},
		{"date corrected in place", "A:x.lbl missing as=P year=2060 dir=/a | A:x.lbl year=2006 dir=/a", "dropped | P@2006"},
		{"earlier release in another folder", "A:x.lbl missing as=P year=2012 dir=/b | A:x.lbl year=2011 dir=/a", "P@2011 | superseded"},
		{"moved", "A:old/x.lbl missing as=P | A:new/x.lbl", "dropped | P@2000"},
		{"renamed", "A:x.lbl missing as=P | A:y.lbl", "dropped | P@2000"},
		{"one file by two roots", "l:sub/x.lbl pid= old as=P dir=/l | sub:x.lbl pid= dir=/l/sub", "dropped | P@2000"},
		{"row with another id", "A:x.img row pid= name=x old as=x | A:x.lbl", "superseded | P@2000"},
		{"prune", "A:x.lbl missing as=P", "dropped"},
		{"prune frees the id", "A:x.lbl missing as=P | B:y.lbl year=2001", "dropped | P@2001"},
		{"prune uncovers a version", "B:y.lbl v=2 missing as=P | A:x.lbl v=1 old", "dropped | P@2000"},
		{"prune allows a way back", "A:x.lbl v=2 missing as=P | A:x.lbl v=1", "dropped | P@2000"},
	} {
		for seed := range uint64(4) {
			var candidates []*Candidate
			for spec := range strings.SplitSeq(c.candidates, "|") {
				candidates = append(candidates, candidate(spec))
			}
			shuffled := slices.Clone(candidates)
			rand.New(rand.NewPCG(seed, 0)).Shuffle(len(shuffled), func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })
			Settle(shuffled, Rules{Prune: strings.HasPrefix(c.name, "prune")}, func(string) bool { return false })
			var fates []string
			for _, one := range candidates {
				published := fmt.Sprintf("%s@%d", suffix.ReplaceAllString(one.ID, "_#"), one.Earliest.Year())
				fates = append(fates, map[Fate]string{Published: published, Superseded: "superseded", Dropped: "dropped"}[one.Fate])
			}
			if got := strings.Join(fates, " | "); got != c.want {
				t.Errorf("%s: got %s, want %s", c.name, got, c.want)
			}
		}
	}
}

func TestSuffixAvoidsOtherProducts(t *testing.T) {
	second := func(taken string) string {
		candidates := []*Candidate{candidate("A:x.lbl"), candidate("A:y.lbl")}
		Settle(candidates, Rules{}, func(id string) bool { return id == taken })
		return candidates[1].ID
	}
	if usual := second(""); second(usual) == usual {
		t.Errorf("%s was given although another product asks for it", usual)
	}
}
