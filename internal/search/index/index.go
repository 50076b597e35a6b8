// Package index keeps a searchable copy of a written catalogue in SQLite. The
// copy is a cache: it is rebuilt whenever it is stale or damaged.
package index

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"net/url"
	"path/filepath"
	"runtime"
	"slices"
	"sort"
	"strings"
	"sync"

	"github.com/paulmach/orb/encoding/wkb"
	_ "modernc.org/sqlite" // the driver
)

// An Index is one unchanging state of a catalogue. It is safe for concurrent use.
type Index struct {
	summary
	file        string
	db          *sql.DB
	connections chan *sql.Conn // all opened at once, so that the file may be removed
	users       sync.WaitGroup
}

// address returns the SQLite URI of an absolute path.
func address(file, options string) string {
	path := "/" + strings.TrimPrefix(filepath.ToSlash(file), "/")
	return (&url.URL{Scheme: "file", Path: path, RawQuery: options}).String()
}

func open(ctx context.Context, file string) (*Index, error) {
	const options = "mode=ro&immutable=1&_pragma=cache_size(-16000)&_pragma=temp_store(memory)"
	db, err := sql.Open("sqlite", address(file, options))
	if err != nil {
		return nil, err
	}
	x := &Index{file: file, db: db, connections: make(chan *sql.Conn, min(runtime.GOMAXPROCS(0)+2, 16))}
	for range cap(x.connections) {
		connection, err := db.Conn(ctx)
		if err != nil {
			return nil, errors.Join(err, x.close())
		}
		x.connections <- connection
	}
	var text []byte
	decode := func() error { return json.Unmarshal(text, &x.summary) }
	err = x.each(ctx, "SELECT json FROM summary", nil, []any{&text}, decode)
	if err != nil {
		return nil, errors.Join(err, x.close())
	}
	return x, nil
}

func (x *Index) close() error {
	x.users.Wait()
	close(x.connections)
	for connection := range x.connections {
		connection.Close()
	}
	return x.db.Close()
}

// ErrDamaged marks an error that a new index would cure.
var ErrDamaged = errors.New("the search index is damaged")

// each runs a statement, and calls row after scanning each row into columns.
func (x *Index) each(ctx context.Context, statement string, args, columns []any, row func() error) error {
	var connection *sql.Conn
	select {
	case connection = <-x.connections:
		defer func() { x.connections <- connection }()
	case <-ctx.Done():
		return ctx.Err()
	}
	rows, err := connection.QueryContext(ctx, statement, args...)
	if err == nil {
		for err == nil && rows.Next() {
			err = rows.Scan(columns...)
			if err == nil {
				err = row()
			}
		}
		err = errors.Join(err, rows.Err(), rows.Close())
	}
	if err != nil && ctx.Err() == nil {
		return errors.Join(ErrDamaged, err)
	}
	return ctx.Err()
}

// EachProduct visits the products with the given ascending numbers, and stops at the
// first error. It holds no connection during a visit, so a slow client delays nobody else.
func (x *Index) EachProduct(ctx context.Context, numbers []int, visit func(*Product) error) error {
	const statement = `SELECT n, json, wkb FROM record LEFT JOIN shape USING (n)
		WHERE n IN (SELECT value FROM json_each(?)) ORDER BY n`
	for batch := range slices.Chunk(numbers, 256) {
		var products []*Product
		var n int
		var text, shape []byte
		err := x.each(ctx, statement, []any{jsonList(batch)}, []any{&n, &text, &shape}, func() (err error) {
			p := &Product{DataSet: x.dataSetOf(n)}
			products = append(products, p)
			if len(shape) > 0 {
				p.Footprint, err = wkb.Unmarshal(shape)
			}
			return errors.Join(err, json.Unmarshal(text, p))
		})
		if err != nil {
			return err
		}
		if len(products) != len(batch) {
			return ErrDamaged
		}
		for _, p := range products {
			if err := visit(p); err != nil {
				return err
			}
		}
	}
	return nil
}

func (x *Index) dataSetOf(n int) *DataSet {
	endsAfter := func(i int) bool { return n < x.DataSets[i].First+x.DataSets[i].Count }
	return x.DataSets[sort.Search(len(x.DataSets)-1, endsAfter)]
}
