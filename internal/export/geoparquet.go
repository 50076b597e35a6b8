package export

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"
	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/base/version"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/stac"
)

// A row group is held in memory until it reaches one of these.
const (
	groupRows  = 50_000
	groupBytes = 64 << 20 // before compression
)

// A bodyFile is what the first pass learns about the items on one surface.
type bodyFile struct {
	surface
	columns     shape
	collections []*published.Collection
	items       pathList
	types       map[string]bool
	bound       orb.Bound
	covering    string // the column that readers filter by
}

// GeoParquet writes stac-geoparquet: name for a catalogue of one body, else a
// file beside it for each. Parquet needs its schema before its first row, so
// the items are read twice.
func (e *Exporter) GeoParquet(ctx context.Context, name string) error {
	files, err := e.survey(ctx)
	if err != nil {
		return err
	}
	if len(files) > 1 && IsStream(name) {
		return fmt.Errorf("the catalogue has %d targets, and each needs a file of its own; give -o FILE", len(files))
	}
	names := fileNames(name, files)
	for _, name := range names {
		if err := e.CheckOutput(name); err != nil {
			return err
		}
	}
	for i, body := range files {
		file := &File{Name: names[i], About: cmp.Or(body.target, "no target")}
		if body.datum.Equatorial == 0 {
			file.About += ", no CRS"
		}
		if err := e.write(file, func(w io.Writer) error { return e.writeParquet(ctx, w, body, file) }); err != nil {
			return err
		}
	}
	return nil
}

func (e *Exporter) survey(ctx context.Context) ([]*bodyFile, error) {
	type sighting struct {
		surface
		collection *published.Collection
		item       *published.Item
		row        map[string]any
	}
	var files []*bodyFile
	bySurface := map[surface]*bodyFile{}
	err := eachItem(ctx, e, func(c *published.Collection, item *published.Item) (sighting, error) {
		row, err := e.parquetRow(item)
		return sighting{surfaceOf(item.Properties), c, item, row}, err
	}, func(s sighting) error {
		file := bySurface[s.surface]
		if file == nil {
			file = newBodyFile(s.surface)
			bySurface[s.surface] = file
			files = append(files, file)
		}
		file.columns.observeMembers(s.row)
		file.add(s.collection, s.item)
		return nil
	})
	if files == nil {
		files = append(files, newBodyFile(surface{}))
	}
	slices.SortStableFunc(files, func(a, b *bodyFile) int { return strings.Compare(a.target, b.target) })
	return files, err
}

func newBodyFile(s surface) *bodyFile {
	file := &bodyFile{surface: s, columns: shape{kind: record}, types: map[string]bool{}, covering: "bbox"}
	// The columns that stac-geoparquet requires, whatever the items hold.
	file.columns.observeMembers(map[string]any{
		"id": "", "stac_extensions": []any{""}, "geometry": []byte{}, "datetime": "1970-01-01T00:00:00Z",
		"assets": map[string]any{}, "bbox": boxRecord([4]float64{}),
		"links": []any{map[string]any{"href": "", "rel": ""}},
	})
	return file
}

func (f *bodyFile) add(collection *published.Collection, item *published.Item) {
	if n := len(f.collections); n == 0 || f.collections[n-1] != collection {
		f.collections = append(f.collections, collection)
	}
	f.items.add(item.Path)
	if item.Geometry == nil {
		return
	}
	if len(f.types) == 0 {
		f.bound = item.Geometry.Bound()
	}
	f.bound = f.bound.Union(item.Geometry.Bound())
	f.types[item.Geometry.GeoJSONType()] = true
	if box, ok := boxOf(item); ok && box[0] > box[2] {
		f.covering = envelopeColumn
	}
}

// fileNames puts the target before the extension, when there are several.
func fileNames(name string, files []*bodyFile) []string {
	if len(files) == 1 {
		return []string{name}
	}
	extension := filepath.Ext(name)
	var names []string
	taken := map[string]bool{}
	for _, file := range files {
		target := cmp.Or(slug(file.target, "-"), "no-target")
		stem := strings.TrimSuffix(name, extension) + "-" + target[:min(len(target), 80)]
		unique := stem
		for n := 2; taken[unique]; n++ {
			unique = fmt.Sprintf("%s_%d", stem, n)
		}
		taken[unique] = true
		names = append(names, unique+extension)
	}
	return names
}

func (e *Exporter) writeParquet(ctx context.Context, w io.Writer, body *bodyFile, file *File) error {
	geoText, stacText, err := e.parquetMetadata(body)
	if err != nil {
		return err
	}
	if body.covering != envelopeColumn {
		delete(body.columns.members, envelopeColumn)
	}
	out := parquet.NewWriter(w,
		parquet.NewSchema("item", body.columns.node(0)),
		parquet.CreatedBy("pds3stac", version.String(), "go"),
		parquet.Compression(&parquet.Zstd),
		parquet.DefaultEncodingFor(parquet.ByteArray, &parquet.Plain), // which every reader knows
		parquet.PageBufferSize(64<<10),
		parquet.SkipPageBounds("geometry"),
		parquet.SkipPageBounds(projectedColumn),
		parquet.KeyValueMetadata("geo", geoText),
		parquet.KeyValueMetadata("stac-geoparquet", stacText))
	heldRows, heldBytes := 0, 0
	err = parallel.Map(ctx, 0, body.items.all, func(name string) (cut shredder, err error) {
		item, err := e.catalog.Item(name)
		if err != nil {
			return cut, err
		}
		row, err := e.parquetRow(item)
		cut.row = make(parquet.Row, 0, body.columns.leaves+32)
		cut.members(&body.columns, row, levels{})
		if err != nil || cut.err != nil {
			return cut, fmt.Errorf("%s: %w", name, cmp.Or(err, cut.err))
		}
		return cut, nil
	}, func(cut shredder) error {
		file.Rows++
		_, err := out.WriteRows([]parquet.Row{cut.row})
		heldRows, heldBytes = heldRows+1, heldBytes+cut.bytes
		full := heldRows == groupRows || heldBytes > e.groupBytes
		if err != nil || !full {
			return err
		}
		heldRows, heldBytes = 0, 0
		return out.Flush()
	})
	if err != nil {
		return err
	}
	return out.Close()
}

// parquetMetadata returns what GeoParquet 1.1 and stac-geoparquet 1.1 keep in the footer.
func (e *Exporter) parquetMetadata(body *bodyFile) (geoText, stacText string, err error) {
	type object = map[string]any
	column := object{
		"encoding":       "WKB",
		"crs":            body.crs(),
		"geometry_types": append([]string{}, slices.Sorted(maps.Keys(body.types))...),
	}
	if len(body.types) > 0 {
		column["bbox"] = []float64{body.bound.Min[0], body.bound.Min[1], body.bound.Max[0], body.bound.Max[1]}
	}
	covering := object{}
	for _, side := range boxSides {
		covering[side] = []string{body.covering, side}
	}
	hasHeights := body.columns.members[body.covering].members["zmin"] != nil
	if hasHeights {
		covering["zmin"], covering["zmax"] = []string{body.covering, "zmin"}, []string{body.covering, "zmax"}
	}
	column["covering"] = object{"bbox": covering}
	collections := map[string]stac.Collection{}
	for _, collection := range body.collections {
		collections[collection.ID] = e.detached(collection)
	}
	columns := object{"geometry": column}
	if projected := body.columns.members[projectedColumn]; projected != nil && projected.kind == binary {
		// Each item has a CRS of its own for it, so that of the column is unknown.
		columns[projectedColumn] = object{"encoding": "WKB", "crs": nil, "geometry_types": []string{}}
	}
	geoJSON, geoErr := json.Marshal(object{"version": "1.1.0", "primary_column": "geometry", "columns": columns})
	stacJSON, stacErr := json.Marshal(object{"version": "1.1.0", "collections": collections})
	return string(geoJSON), string(stacJSON), cmp.Or(geoErr, stacErr)
}
