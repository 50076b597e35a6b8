package store

import (
	"context"
	"path/filepath"
	"slices"

	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
	"github.com/pds3stac/pds3stac/internal/catalog/plan"
)

// A Change is what happens to a file.
type Change string

// The changes.
const (
	Added     Change = "add"
	Changed   Change = "change"
	Removed   Change = "remove"
	unchanged Change = ""
)

type fileChange struct {
	change Change
	name   string
}

// A commit carries out one plan.
type commit struct {
	*Store
	plan        *plan.Plan
	catalogSums map[string]int64 // by path
	reserved    map[string]bool  // the pictures that belong in the reserve
}

// Commit makes the planner's plan and brings the folder in line with it. It may
// be called once.
func (s *Store) Commit(ctx context.Context) (plan.Counts, error) {
	p, err := s.makePlan(ctx)
	if err != nil {
		return plan.Counts{}, err
	}
	return s.carryOut(ctx, p)
}

// Rehearse returns what [Store.Commit] will, and changes no file.
func (s *Store) Rehearse(ctx context.Context) (plan.Counts, error) {
	p, err := s.makePlan(ctx)
	if err != nil {
		return plan.Counts{}, err
	}
	trial, trialPlan := *s, *p
	trial.folder = &folder{dir: s.folder.dir, temp: s.folder.temp, dry: true}
	trial.options.Changed, trial.changes = nil, changeList{partial: true}
	return trial.carryOut(ctx, &trialPlan)
}

// makePlan makes the plan, unless that has been done.
func (s *Store) makePlan(ctx context.Context) (_ *plan.Plan, err error) {
	if s.planned != nil {
		return s.planned, nil
	}
	if err := s.spool.flush(); err != nil {
		return nil, err
	}
	before := s.folder.settings()
	s.warnOfLiftedPeriods(before)
	s.planned, err = s.Planner.Plan(ctx, before)
	return s.planned, err
}

func (s *Store) carryOut(ctx context.Context, p *plan.Plan) (_ plan.Counts, err error) {
	c := &commit{Store: s, plan: p, catalogSums: map[string]int64{}}
	if err := c.publish(ctx); err != nil {
		p.Counts.Items = 0 // The folder does not hold them.
		return p.Counts, err
	}
	if !s.folder.dry && (s.outdated || p.Changed) {
		err = s.save(ctx, p, c.catalogSums)
	}
	if !s.folder.dry && err == nil {
		s.folder.clearReserve(c.reserved)
	}
	return p.Counts, err
}

// publish goes in an order in which no step writes a link to a file that a later
// step creates, and none removes a file that is still linked to.
func (c *commit) publish(ctx context.Context) error {
	if err := c.plan.CheckAhead(); err != nil {
		return err
	}
	// Once the items are replaced, only the journal says that these copies are ours.
	doomedCopies := c.plan.DoomedCopies(slices.Concat(c.folder.strays(), c.formerCovers()))
	if len(doomedCopies) > 0 {
		if err := c.folder.note(doomedCopies...); err != nil {
			return err
		}
	}
	if err := c.reservePictures(); err != nil {
		return err
	}
	if err := c.backUpRetired(ctx, c.plan.Retired); err != nil {
		return err
	}
	if err := c.writeCovers(); err != nil {
		return err
	}
	created, err := c.createCatalogs()
	if err != nil {
		return err
	}
	if err := c.writeItems(ctx); err != nil {
		return err
	}
	if err := c.fillCatalogs(ctx, created); err != nil {
		return err
	}
	return c.removeDoomed(ctx, doomedCopies)
}

// createCatalogs writes each new catalogue empty, so that new items have a
// parent to link to. It returns their paths.
func (c *commit) createCatalogs() (map[string]bool, error) {
	created := map[string]bool{}
	for _, n := range c.plan.Nodes {
		if c.folder.exists(n.Path) {
			continue
		}
		created[n.Path] = true
		text, err := c.plan.EmptyText(n)
		if err != nil {
			return nil, err
		}
		if err := c.folder.write(n.Path, text); err != nil {
			return nil, err
		}
	}
	return created, nil
}

// fillCatalogs goes upward, so that a reader finds a new part complete.
func (c *commit) fillCatalogs(ctx context.Context, created map[string]bool) error {
	type file struct {
		name string
		text []byte
	}
	upward := slices.Clone(c.plan.Nodes)
	slices.Reverse(upward)
	return parallel.MapBatched(ctx, c.options.Workers, 1, slices.Values(upward), func(n *plan.Node) (file, error) {
		text, err := c.plan.Text(n)
		return file{n.Path, text}, err
	}, func(f file) error {
		c.catalogSums[f.name] = ledger.Sum(f.text)
		change, err := c.folder.update(f.name, f.text)
		if created[f.name] {
			change = Added
		}
		c.tell(change, f.name)
		return err
	})
}

// removeDoomed removes the files of ours that the plan has no place for. They
// are out of every list by now, but still link to each other.
func (c *commit) removeDoomed(ctx context.Context, copies []string) error {
	var catalogs []string
	for _, name := range c.plan.DoomedCatalogs {
		if c.folder.isGarbled(name) {
			catalogs = append(catalogs, name)
		}
		if !filepath.IsLocal(name) || !c.folder.holdsCatalog(name) {
			continue
		}
		if err := c.detach(name); err != nil {
			return err
		}
		catalogs = append(catalogs, name)
	}
	for _, name := range slices.Concat(c.plan.DoomedItems, copies, catalogs) {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := c.folder.remove(name); err != nil {
			return err
		}
		c.tell(Removed, name)
	}
	return nil
}

func (c *commit) detach(name string) error {
	var doc map[string]any
	if err := c.folder.readJSON(name, &doc); err != nil {
		return err
	}
	text, err := plan.Detach(name, doc)
	if err != nil {
		return err
	}
	return c.folder.write(name, text)
}

// tell reports and counts a change to a file.
func (c *commit) tell(change Change, name string) {
	if change == unchanged {
		return
	}
	c.outdated = true
	c.changes.add(change, name)
	if c.options.Changed != nil {
		c.options.Changed(change, name)
	}
	if !layout.InItems(name) {
		return
	}
	switch change {
	case Added:
		c.plan.Counts.Added++
	case Changed:
		c.plan.Counts.Changed++
	case Removed:
		c.plan.Counts.Removed++
	}
}
