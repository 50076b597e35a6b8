package site

import (
	"encoding/json"
	"maps"
	"slices"
)

// shortDirectory is how many collections a page shows with every group open.
const shortDirectory = 12

// A directory is the collections on a page, by their main body and then by their main mission.
type directory struct {
	Groups           []bodyGroup
	Count            int
	Bodies, Missions []string // the choices of the filter
}

// IsGrouped reports whether there is more than one group, and so any use in headings and a filter.
func (d directory) IsGrouped() bool {
	return len(d.Groups) > 1 || (len(d.Groups) == 1 && len(d.Groups[0].Missions) > 1)
}

// IsShort reports whether the groups are open from the start.
func (d directory) IsShort() bool { return d.Count <= shortDirectory }

type bodyGroup struct {
	Name, MissionNames string
	Missions           []missionGroup
	Count              int
}

type missionGroup struct {
	Name  string
	Tiles []tile
}

// A tile leads to a collection or to a catalogue.
type tile struct {
	link
	Summary, Period, Targets string
	Mission, Instrument      string
	Products, Collections    int
	Cover                    *picture
	Terms                    string // JSON: all its bodies and missions, and its id, for the filter
}

// directory arranges collections. The body with most of them comes first, and missions go by name.
func (f *frame) directory(l linker, entries []*collectionEntry) directory {
	d := directory{Count: len(entries)}
	tiles, sizes := map[string]map[string][]tile{}, tally{}
	for _, c := range entries {
		body, mission := firstOr(c.bodies, "No target named"), firstOr(c.missions, "No mission named")
		if c.isScattered {
			body = "Many targets"
		}
		if tiles[body] == nil {
			tiles[body] = map[string][]tile{}
		}
		tiles[body][mission] = append(tiles[body][mission], f.tile(l, c))
		sizes.add(body)
		d.Bodies, d.Missions = append(d.Bodies, c.bodies...), append(d.Missions, c.missions...)
	}
	for _, body := range sizes.commonestFirst() {
		missions := slices.Sorted(maps.Keys(tiles[body]))
		group := bodyGroup{Name: body, MissionNames: few(missions, 3), Count: sizes[body]}
		for _, mission := range missions {
			group.Missions = append(group.Missions, missionGroup{mission, tiles[body][mission]})
		}
		d.Groups = append(d.Groups, group)
	}
	// The main bodies lead, or a survey of asteroids would bury them.
	slices.Sort(d.Bodies)
	isNoTarget := func(name string) bool { return !slices.Contains(d.Bodies, name) }
	d.Bodies = distinct(slices.DeleteFunc(sizes.commonestFirst(), isNoTarget), d.Bodies)
	slices.Sort(d.Missions)
	d.Missions = slices.Compact(d.Missions)
	return d
}

func firstOr(names []string, none string) string {
	if len(names) == 0 {
		return none
	}
	return names[0]
}

func (f *frame) tile(l linker, c *collectionEntry) tile {
	terms, _ := json.Marshal(map[string][]string{"body": c.bodies, "mission": c.missions, "id": {c.shownID()}})
	t := tile{
		link: link{c.title, l.to(c.page)}, Summary: c.summary, Products: c.allProducts, Period: c.period,
		Targets: few(c.bodies, 2), Mission: few(c.missions, 1), Instrument: few(c.instruments, 2),
		Cover: linker{l.page, c.Path}.thumbnail(c.title, c.Assets), Terms: string(terms),
	}
	if t.Cover == nil && c.cover != nil {
		postcard := c.cover.Picture
		postcard.URL = linker{l.page, c.cover.Source}.resolve(postcard.Href)
		t.Cover = &postcard
	}
	if t.Cover != nil {
		f.shows(*t.Cover)
	}
	return t
}
