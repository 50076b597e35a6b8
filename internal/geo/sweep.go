package geo

import (
	"cmp"
	"slices"
	"sort"

	"github.com/paulmach/orb"
)

// A contact is a point that two edges i < j of a loop share, though they are not neighbours.
type contact struct {
	i, j int
	at   orb.Point
}

// A sweep passes a loop's vertices from west to east, and from south to north on one
// meridian. Two edges can meet only after they have lain next to each other on its line,
// so few pairs are tested, however jagged the loop (Shamos and Hoey's method).
type sweep struct {
	loop
	edges    []int32 // those that the line crosses, from the south; each goes by its first vertex
	retired  []bool  // by edge: it is in a contact, and takes no further part
	contacts []contact
}

// sweptContacts returns contacts of which no two have an edge in common. There are none only if the loop is simple.
func (l loop) sweptContacts() []contact {
	order := make([]int, len(l))
	for vertex := range order {
		order[vertex] = vertex
	}
	slices.SortFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(l[a][0], l[b][0]), cmp.Compare(l[a][1], l[b][1]), a-b)
	})
	s := sweep{loop: l, retired: make([]bool, len(l))}
	for k, vertex := range order[1:] {
		if l[order[k]] == l[vertex] {
			s.note(order[k], vertex, l[vertex])
		}
	}
	if s.contacts != nil { // the sweep needs vertices that are all different
		return s.contacts
	}
	for _, vertex := range order {
		s.pass(vertex)
	}
	return s.contacts
}

// note records a contact, if it is one and its edges are free.
func (s *sweep) note(a, b int, at orb.Point) bool {
	if s.retired[a] || s.retired[b] || s.areNeighbours(a, b) {
		return false
	}
	s.retired[a], s.retired[b] = true, true
	s.contacts = append(s.contacts, contact{min(a, b), max(a, b), at})
	return true
}

// pass replaces the edges that end at a vertex by those that start there, and tests the new pairs.
func (s *sweep) pass(vertex int) {
	p, before := s.loop[vertex], (vertex+len(s.loop)-1)%len(s.loop)
	from := sort.Search(len(s.edges), func(k int) bool { return s.height(int(s.edges[k]), p) <= 0 })
	to := from
	for ; to < len(s.edges) && s.height(int(s.edges[to]), p) == 0; to++ {
		edge := int(s.edges[to])
		if edge != vertex && edge != before && !s.note(edge, before, p) { // the vertex lies on another edge
			s.note(edge, vertex, p)
		}
	}
	starting := make([]int32, 0, 2)
	for _, edge := range [2]int{before, vertex} {
		if west, _ := s.ends(edge); west == p && !s.retired[edge] {
			starting = append(starting, int32(edge))
		}
	}
	if _, east := s.ends(vertex); len(starting) == 2 && s.height(before, east) < 0 {
		slices.Reverse(starting)
	}
	s.edges = slices.Replace(s.edges, from, to, starting...)
	s.testBelow(from + len(starting))
	s.testBelow(from)
}

// testBelow tests the edge at a place on the line against the one below. Those that meet leave the line.
func (s *sweep) testBelow(place int) {
	for ; 0 < place && place < len(s.edges); place-- {
		i, j := int(min(s.edges[place-1], s.edges[place])), int(max(s.edges[place-1], s.edges[place]))
		at, meets := meeting(s.loop[i], s.loop[i+1], s.loop[j], s.loop[(j+1)%len(s.loop)])
		if !meets || !s.note(i, j, at) {
			return
		}
		s.edges = slices.Delete(s.edges, place-1, place+1)
	}
}

func (l loop) areNeighbours(i, j int) bool { return (i+1)%len(l) == j || (j+1)%len(l) == i }

// ends returns those of an edge in the order that the sweep meets them.
func (s *sweep) ends(edge int) (west, east orb.Point) {
	a, b := s.loop[edge], s.loop[(edge+1)%len(s.loop)]
	if a[0] > b[0] || a[0] == b[0] && a[1] > b[1] {
		return b, a
	}
	return a, b
}

// height is positive when p lies north of an edge, and zero on it.
func (s *sweep) height(edge int, p orb.Point) float64 {
	west, east := s.ends(edge)
	return side(west, east, p)
}
