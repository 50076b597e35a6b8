package search

import (
	"context"
	"fmt"
	"hash/crc64"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/pds3stac/pds3stac/internal/base/parallel"
)

// folder holds the files of the index.
const folder = "site/search/"

// A writer writes the files of one index.
type writer struct {
	*Index
	write func(name string, body []byte) error
}

// script writes a file that hands a JSON value to the page.
func (w writer) script(name string, value []byte) error {
	return w.write(folder+name+".js", fmt.Appendf(nil, "pds3stacLoaded(%q, %s);\n", name, value))
}

var checksums = crc64.MakeTable(crc64.ECMA)

// checksum is like keyOf, and several times as fast on whole files.
func checksum(text []byte) uint64 { return crc64.Checksum(text, checksums) >> 13 }

// digested writes a script that is named after its value, so that no cache can
// mix the files of two versions of the index.
func (w writer) digested(prefix string, value []byte) (name string, err error) {
	name = prefix + nameOf(checksum(value))
	return name, w.script(name, value)
}

// cards writes what results show, and tells each entry where its card is. These
// files keep their names, or one change would reach every shard that refers to
// them. The digest of them all is the index's revision.
func (w writer) cards(ctx context.Context, entries []*entry) (revision string, err error) {
	var digests []byte
	writeOne := func(shard []*entry) (uint64, error) {
		text := make([]byte, 0, 2*ofCards.shardSize)
		text = append(text, '[')
		for i, e := range shard {
			e.cardFile, e.cardNumber = shard[0].key, int32(i)
			t, err := w.read(e)
			if err != nil {
				return 0, err
			}
			text = append(append(text, "\n["...), t.card...)
			text = append(appendShape(text, t.shape), "],"...)
		}
		text = closeArray(text)
		return checksum(text), w.script("cards/"+nameOf(shard[0].key), text)
	}
	err = parallel.Map(ctx, 0, slices.Values(ofCards.cut(entries)), writeOne, func(digest uint64) error {
		digests = strconv.AppendUint(digests, digest, 36)
		return nil
	})
	return nameOf(checksum(digests)), err
}

func appendShape(text, shape []byte) []byte {
	if len(shape) == 0 {
		return text
	}
	return append(append(text, ','), shape...)
}

// A listedShard is what a list says of a shard.
type listedShard struct {
	file   string
	sieve  sieve // only by time
	bounds []any
	kinds  []int
}

// timeShard writes the rows of some entries without their footprints.
func (w writer) timeShard(entries []*entry) (listedShard, error) {
	rows, names := newRows(len(entries)), newSieve(len(entries))
	for _, e := range entries {
		t, err := w.read(e)
		if err != nil {
			return listedShard{}, err
		}
		rows = append(append(e.appendOpening(rows), t.facts...), "],"...)
		names.add(t.names)
	}
	file, err := w.digested("time/", closeArray(rows))
	return listedShard{file: file, sieve: names}, err
}

// placeShard writes the rows of some entries with their footprints. A small companion holds
// only the bounds of those, which is enough to count most shards at the rim of a region.
func (w writer) placeShard(entries []*entry) (listedShard, error) {
	rows, bounds := newRows(len(entries)), []byte{'['}
	for _, e := range entries {
		t, err := w.read(e)
		if err != nil {
			return listedShard{}, err
		}
		rows = append(e.appendOpening(rows), t.facts...)
		rows = append(appendShape(rows, t.shape), "],"...)
		bounds = append(append(bounds, t.parts...), ',')
	}
	file, err := w.digested("place/", closeArray(rows))
	if err != nil {
		return listedShard{}, err
	}
	return listedShard{file: file}, w.script(file+"-bounds", closeArray(bounds))
}

func newRows(count int) []byte { return append(make([]byte, 0, count*4*rowOverhead), '[') }

// closeArray puts a bracket in the place of the last comma.
func closeArray(text []byte) []byte { return append(text[:len(text)-1], ']') }

// appendOpening starts a row with where its card is, its kind, its start and its duration.
func (e *entry) appendOpening(text []byte) []byte {
	text = strconv.AppendUint(append(text, "\n[\""...), e.cardFile, 36)
	text = strconv.AppendInt(append(text, `",`...), int64(e.cardNumber), 10)
	text = append(append(append(text, `,"`...), e.kind.Name...), `",`...)
	if !e.dated {
		return append(text, "null,0,"...)
	}
	text = strconv.AppendInt(text, e.start, 10)
	text = strconv.AppendInt(append(text, ','), e.stop-e.start, 10)
	return append(text, ',')
}

// A shardList tells the scripts which shards a search needs, and which it can
// count without loading them.
type shardList struct {
	Tick   int64   `json:"tick"`             // the unit of its times, in milliseconds
	Shards [][]any `json:"shards"`           // each is a file, a count, a period and perhaps a box
	Kinds  string  `json:"kinds"`            // the file with the kinds of each shard
	Sieves string  `json:"sieves,omitempty"` // the file with the sieve of each shard
}

// list writes sorted entries as shards, and returns the file that lists them.
func (w writer) list(ctx context.Context, shards [][]*entry, isByPlace bool) (string, error) {
	list, writeShard := shardList{Tick: 1, Shards: [][]any{}}, w.timeShard
	if isByPlace {
		list.Tick, writeShard = day, w.placeShard // These shards are many, and each spans years.
	}
	writeOne := func(shard []*entry) (listedShard, error) {
		listed, err := writeShard(shard)
		listed.bounds, listed.kinds = []any{listed.file, len(shard), periodOf(shard, list.Tick)}, kindsOf(shard)
		if isByPlace {
			listed.bounds = append(listed.bounds, boxOf(shard))
		}
		return listed, err
	}
	kinds, sieves := [][]int{}, []sieve{}
	err := parallel.Map(ctx, 0, slices.Values(shards), writeOne, func(listed listedShard) error {
		list.Shards = append(list.Shards, listed.bounds)
		kinds, sieves = append(kinds, listed.kinds), append(sieves, listed.sieve)
		return nil
	})
	if err != nil {
		return "", err
	}
	list.Kinds, err = w.digested("lists/", []byte(encode(kinds)))
	if err == nil && !isByPlace {
		list.Sieves, err = w.digested("lists/", []byte(encode(sieves)))
	}
	if err != nil {
		return "", err
	}
	return w.digested("lists/", []byte(encode(list)))
}

// periodOf returns the first and the last start and the first and the last
// stop, each rounded down to ticks, and then how many entries have no time.
func periodOf(shard []*entry, tick int64) []int64 {
	period := []int64{math.MaxInt64, math.MinInt64, math.MaxInt64, math.MinInt64}
	undated := 0
	for _, e := range shard {
		if !e.dated {
			undated++
			continue
		}
		period[0], period[1] = min(period[0], e.start), max(period[1], e.start)
		period[2], period[3] = min(period[2], e.stop), max(period[3], e.stop)
	}
	if undated == len(shard) {
		return nil
	}
	for i, time := range period {
		period[i] = int64(math.Floor(float64(time) / float64(tick)))
	}
	return append(period, int64(undated))
}

func boxOf(shard []*entry) []int16 {
	box := shard[0].box
	for _, e := range shard {
		box = box.union(e.box)
	}
	return []int16{box.West, box.South, box.East, box.North}
}

// kindsOf returns the number of each kind in a shard, followed by its count there.
func kindsOf(shard []*entry) (pairs []int) {
	counts := map[int]int{}
	for _, e := range shard {
		counts[e.kind.number]++
	}
	for _, number := range slices.Sorted(maps.Keys(counts)) {
		pairs = append(pairs, number, counts[number])
	}
	return pairs
}
