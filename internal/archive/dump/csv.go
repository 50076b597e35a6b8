package dump

import (
	"io"
	"strconv"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/csvcell"
	"github.com/pds3stac/pds3stac/internal/base/words"
	"github.com/pds3stac/pds3stac/pds3"
)

// CSV writes a table under a row of column names, and reports its bad rows and
// its warnings. A column with several items becomes NAME_1, NAME_2 and so on.
func CSV(w io.Writer, table *pds3.Table, report diag.Reporter) error {
	out := csvcell.NewTable(w)
	var record []string
	write := func() error {
		for i, cell := range record {
			record[i] = words.SpellControls(cell)
		}
		return out.Row(record...)
	}
	for _, column := range table.Columns {
		if column.Items == 1 {
			record = append(record, column.Name)
			continue
		}
		for item := range column.Items {
			record = append(record, column.Name+"_"+strconv.Itoa(item+1))
		}
	}
	if err := write(); err != nil {
		return err
	}
	for {
		row, err := table.Next()
		if err == io.EOF {
			break
		}
		if err != nil {
			report(diag.From(err, "read-failed", table.File))
			continue
		}
		record = record[:0]
		for i := range table.Columns {
			cell := row.Cell(i)
			if cell.Items == nil {
				record = append(record, cell.Text())
			}
			for _, item := range cell.Items {
				record = append(record, item.Text())
			}
		}
		if err := write(); err != nil {
			return err
		}
	}
	for _, f := range table.Findings() {
		report(f)
	}
	return out.Close()
}
