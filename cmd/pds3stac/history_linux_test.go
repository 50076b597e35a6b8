package main

import (
	"cmp"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
	"github.com/pds3stac/pds3stac/internal/testkit/testsearch"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
)

// A history is an archive and a catalogue to which random things happen. No ids
// clash and no creation time changes, since those are the documented exceptions.
type history struct {
	workplace
	*rand.Rand
	strace string
	args   string // of every conversion
	serial int
	live   *index.Live // the search index of the catalogue; nil if nothing reads that
}

// pick returns one of the paths that match a pattern, or "".
func (h *history) pick(pattern string) string {
	names, _ := filepath.Glob(h.path(pattern))
	if len(names) == 0 {
		return ""
	}
	name, _ := filepath.Rel(h.dir, names[h.IntN(len(names))])
	return name
}

func (h *history) unique(prefix string) string {
	h.serial++
	return fmt.Sprint(prefix, h.IntN(10), "X", h.serial)
}

// put writes a new version of a product, which other volumes may have too.
func (h *history) put(volume, name string) {
	h.serial++
	h.product(volume, name, fmt.Sprint("PRODUCT_VERSION_ID = ", h.serial), "TARGET_NAME = "+[]string{"MARS", "PHOBOS"}[h.IntN(2)])
	if h.IntN(2) == 0 {
		h.write(volume+"/BROWSE/"+name+".GIF", tinyGIF+strings.Repeat(";", h.serial))
	}
}

func (h *history) addVolume() {
	name := h.unique("V")
	volume := "archive/" + name
	h.write(volume+"/CATALOG/REF.CAT", oneLabel+"OBJECT = REFERENCE\nEND_OBJECT\nEND\n")
	if h.IntN(3) > 0 {
		h.describe(volume, name, camera)
	}
	for range 3 {
		h.put(volume, h.unique("OWN"))
	}
}

func (h *history) changeArchive() {
	volume := h.pick("archive/*")
	file := h.pick(volume + "/DATA/*.IMG")
	switch n := h.IntN(14); {
	case n < 4:
		h.put(volume, fmt.Sprint("P", h.IntN(4)))
	case n < 6 && strings.Contains(file, "/P"):
		h.remove(file)
	case n < 7: // A run that cannot see the whole volume would take the new name for a clash of ids.
		h.update()
		h.rename(file, volume+"/DATA/"+h.unique("OWN")+".IMG")
		h.update()
	case n < 8:
		h.describe(volume, h.unique("ID"), camera)
	case n < 9:
		h.describe(volume, filepath.Base(volume), fmt.Sprintf("TST-M-CAM-%d-RDR-V1.0", 3+h.IntN(2)))
	case n < 10:
		h.rename(volume, "archive/"+h.unique("F"))
	case n < 11:
		h.addVolume()
	case n == 12: // An image comes to a product that has not changed.
		name := strings.TrimSuffix(filepath.Base(file), ".IMG")
		h.write(volume+"/BROWSE/"+name+".GIF", tinyGIF+h.unique(";"))
	case n == 13:
		h.remove(cmp.Or(h.pick(volume+"/BROWSE/*"), volume+"/BROWSE"))
	default:
		h.remove(volume)
		h.addVolume()
	}
}

func (h *history) meetTrouble() {
	convert := "pds3stac convert -o out " + h.args
	switch h.IntN(8) {
	case 0:
		h.withoutReaders(func() { h.remove("out/.pds3stac") })
	case 1: // an older state
		h.withoutReaders(func() { h.copy("saved", "out/.pds3stac") })
	case 2, 3:
		allow := h.forbid(h.pick([]string{"archive/*/*", "archive/*/*/*"}[h.IntN(2)]))
		h.try(convert)
		allow()
	case 4, 5:
		h.try(fmt.Sprintf("%s -f -o /dev/null -e inject=/^(rename|unlink):signal=KILL:when=%d %s", h.strace, 1+h.IntN(6), convert))
	case 6:
		file := h.pick([]string{"out/collections/*/items/*/*", "out/collections/*/collection.json"}[h.IntN(2)])
		text := h.read(file)
		h.write(file, []string{strings.Repeat("\x00", len(text)), strings.ReplaceAll(text, "Mars", "Moon")}[h.IntN(2)])
	}
}

var vanishedVolume = regexp.MustCompile(`^volume (\S+) is no longer`)

// update converts, and withdraws the volumes that the findings say have left.
func (h *history) update() {
	e := h.try("pds3stac convert -o out " + h.args)
	if e.exit != 0 {
		h.Fatalf("exit %d\n%s", e.exit, e.text)
	}
	for _, f := range e.Diagnostics {
		if f.Code == "volume-vanished" {
			h.try("pds3stac withdraw out --volume " + vanishedVolume.FindStringSubmatch(f.Message)[1])
		}
	}
	if strings.Contains(e.codes(), "volume-vanished") { // The name may have been a living volume's too.
		h.try("pds3stac convert -o out " + h.args)
	}
	testtree.Sound(h, h.path("out"))
}

func (h *history) follow(out string) *index.Live {
	live, err := index.Follow(h.Context(), h.path(out), log.New(io.Discard, "", 0))
	must(h.T, err)
	return live
}

// withoutReaders stops the search index for a while, since it keeps its files in the state.
func (h *history) withoutReaders(tamper func()) {
	if h.live == nil {
		tamper()
		return
	}
	must(h.T, h.live.Close())
	tamper()
	h.live = h.follow("out")
}

// compare holds the catalogue against a fresh one, and so its site and its search index.
func (h *history) compare() {
	if h.live == nil {
		h.isFresh("out", h.args)
		return
	}
	if exit, text := exitOf(h.command("pds3stac", "site", "out")); exit != 0 {
		h.Fatalf("site: exit %d\n%s", exit, text)
	}
	h.isFresh("out", h.args+" --site")
	fresh := h.follow("fresh")
	defer fresh.Close()
	if got, want := testsearch.Dump(h, h.live), testsearch.Dump(h, fresh); got != want {
		h.Errorf("the index is\n%s\nwant\n%s", got, want)
	}
}

// PDS3STAC_HISTORIES asks for more seeds than the usual few.
func TestAnyHistoryEndsAsAFreshConversion(t *testing.T) {
	strace := testenv.Program(t, "strace")
	seeds, _ := strconv.Atoi(os.Getenv("PDS3STAC_HISTORIES"))
	for seed := range uint64(max(seeds, 8)) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			h := &history{workplace: newWorkplace(t), Rand: rand.New(rand.NewPCG(seed, 14)), strace: strace}
			h.args = "archive --prune --copy-browse"
			if seed%2 == 1 {
				h.args += " --keep-versions"
			}
			h.addVolume()
			h.addVolume()
			h.update()
			if seed%3 == 0 {
				h.live = h.follow("out")
				defer func() { h.live.Close() }()
			}
			for step := range 10 {
				if step%4 == 0 {
					h.withoutReaders(func() { h.copy("out/.pds3stac", "saved") })
				}
				for range 1 + h.IntN(3) {
					h.changeArchive()
				}
				h.meetTrouble()
				h.update()
				h.compare()
				if t.Failed() {
					t.Fatalf("at step %d", step)
				}
			}
		})
	}
}
