package hashlist

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestFindAgreesWithAScan(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	spreads := map[string]func() uint32{
		"even":     random.Uint32,
		"repeated": func() uint32 { return random.Uint32N(4) << 30 },
		"low":      func() uint32 { return random.Uint32N(50) },
		"high":     func() uint32 { return math.MaxUint32 - random.Uint32N(50) },
	}
	for name, draw := range spreads {
		for size := range 120 {
			list := make([]uint32, size)
			for i := range list {
				list[i] = draw()
			}
			slices.Sort(list)
			for _, hash := range append([]uint32{0, math.MaxUint32, draw(), random.Uint32()}, list...) {
				want := slices.DeleteFunc(slices.Clone(list), func(other uint32) bool { return other != hash })
				got := Find(list, hash, func(member *uint32) uint32 { return *member })
				if !slices.Equal(got, want) {
					t.Fatalf("%s: %d in %v gives %v", name, hash, list, got)
				}
			}
		}
	}
}

func TestAListFindsNumbersByTheirUpperHalf(t *testing.T) {
	var list List
	for _, number := range []uint64{7<<32 | 2, math.MaxUint64, 8 << 32, 7<<32 | 1, 7<<32 | 2, 7} {
		list.Add(number)
	}
	list.Seal()
	for number, want := range map[uint64][]uint64{
		7<<32 | 9: {7<<32 | 1, 7<<32 | 2, 7<<32 | 2}, 0: {7}, math.MaxUint64 - 1: {math.MaxUint64}, 1 << 63: nil,
	} {
		if got := list.Like(number); !slices.Equal(got, want) {
			t.Errorf("%x gives %x", number, got)
		}
	}
}
