package volume

import (
	"context"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/side"
	"github.com/pds3stac/pds3stac/pds3"
)

// loadSideTables reads the volume's tables that add to its products: the indexes, if
// there are several, and those of the other labels that are no mere repeats.
//
// Their faults are warnings, since no product is lost by them.
func (v *Volume) loadSideTables(
	ctx context.Context, indexes []*index, others []*pds3.Label, report diag.Reporter,
) (*side.Set, error) {
	var tables []*side.Table
	isTold := map[string]bool{} // The faults of an index have been reported.
	warn := func(f diag.Finding) {
		f.Severity = diag.Warning
		if !isTold[f.File] {
			report(f)
		}
	}
	open := func(label *pds3.Label, repeats bool) {
		table, err := v.Labels.Table(label)
		if err != nil {
			warn(diag.From(err, "read-failed", label.File))
			return
		}
		t := side.FromLabel(label, table)
		t.Repeats = repeats
		tables = append(tables, t)
	}
	for _, x := range indexes {
		isTold[x.label.File], isTold[x.table.File] = true, true
		if len(indexes) > 1 {
			open(x.label, true)
		}
	}
	for _, label := range others {
		if !isTold[label.File] && rankOf(label) != cumulativeIndex {
			open(label, cumulativeName.MatchString(foldedStem(label.File)))
		}
	}
	return side.Load(ctx, tables, warn)
}

// joining has visitAll join the products to the given tables and to the volume's own,
// and then reports what did not meet.
func (s *scan) joining(own *side.Set, visitAll func() error) error {
	v, ownJoin := s.v, own.NewJoin()
	if v.Given != nil {
		s.joins = append(s.joins, v.Given.NewJoin())
		v.GivenUse = s.joins[0].Use
	}
	if len(own.Tables()) > 0 {
		s.joins = append(s.joins, ownJoin)
	}
	if err := visitAll(); err != nil {
		return err
	}
	for _, join := range s.joins {
		join.ReportLacking(s.report)
	}
	if v.Whole {
		own.ReportUnused(ownJoin.Use, s.report)
	}
	return nil
}

// joinSideRows gives a product its rows of the given tables, and of the volume's own.
func (s *scan) joinSideRows(p *Product) {
	if len(s.joins) == 0 {
		return
	}
	known := side.Product{Paths: []string{p.Path}, IsOn: func(volume string) bool { return s.v.mayHold(p, volume) }}
	known.Exists = func(path string) bool {
		_, ok := s.v.FS.Resolve(path)
		return ok
	}
	for _, file := range p.Files {
		known.Paths = append(known.Paths, file.Path)
	}
	if id, ok := p.Get("PRODUCT_ID"); ok {
		known.ID = id.ID()
	}
	if p.Index != nil {
		known.Index = p.Index.File
	}
	for _, join := range s.joins {
		rows, err := join.Rows(known)
		if err != nil {
			p.Report(diag.From(err, "read-failed", p.Path))
		}
		for _, row := range rows {
			if row.Subject() == "" {
				p.sideRows = append(p.sideRows, row)
			} else {
				p.bodyRows = append(p.bodyRows, row)
			}
		}
	}
}

// mayHold reports whether a product may be on the volume that a row names.
func (v *Volume) mayHold(p *Product, volume string) bool {
	if p.Row != nil && volumeOf(*p.Row) != "" {
		return sameVolume(volumeOf(*p.Row), volume)
	}
	stated, isStated := p.Get("VOLUME_ID")
	isUnknown := !isStated && v.ID == ""
	return isUnknown || v.isCalled(volume) || isStated && sameVolume(stated.ID(), volume)
}
