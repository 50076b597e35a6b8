// Package access decides who may have the files of a product in its proprietary
// period. [Logins] finds out who asks, a [Guard] knows which files are closed,
// and a [Pass] applies the one rule to one request.
//
// A closed product closes its assets, under any name. While any period lasts, every
// other file must be listed by an item or a collection, as it could be closed data too.
package access

import (
	"context"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/internal/server/endpoint"
	"github.com/pds3stac/pds3stac/internal/server/files"
)

const (
	// refreshTimeout is how long a download waits for the index to follow a change.
	refreshTimeout = 30 * time.Second
	// The archive is looked at again after idleShare times as long as the last look took, and leastPause at least.
	idleShare  = 200
	leastPause = 5 * time.Second
)

// GuardOptions tell a guard of its server.
type GuardOptions struct {
	Now      func() time.Time // the clock by which periods end
	HasUsers bool
	BasePath string // what a proxy takes off the start of a URL's path, without a final slash
}

// A Guard follows a catalogue and its archive, and knows which files are closed.
type Guard struct {
	index *index.Live
	files *files.Folders
	GuardOptions

	ctx   context.Context // ends with Close
	stop  context.CancelFunc
	tasks sync.WaitGroup

	surveying sync.Mutex
	last      atomic.Pointer[survey]
	verified  atomic.Pointer[state]
}

// A state is an index, and the revision of the catalogue that it is known to hold.
type state struct {
	index    *index.Index
	revision string
}

// NewGuard finds the closed files, and from then on decides what folders may send.
// ctx bounds only that first search.
func NewGuard(ctx context.Context, live *index.Live, folders *files.Folders, o GuardOptions) (*Guard, error) {
	g := &Guard{index: live, files: folders, GuardOptions: o}
	g.ctx, g.stop = context.WithCancel(context.WithoutCancel(ctx))
	g.last.Store(&survey{})
	g.verified.Store(&state{})
	began := time.Now()
	keep := context.AfterFunc(ctx, g.stop)
	defer keep()
	if err := g.follow(nothing); err != nil {
		g.stop()
		return nil, err
	}
	took := time.Since(began)
	g.tasks.Go(func() { g.watch(took) })
	folders.Admit = g.admit
	return g, nil
}

// Close ends the guard's work. The index is its owner's to close, afterwards.
func (g *Guard) Close() {
	g.stop()
	g.tasks.Wait()
}

// HasClosed reports whether any proprietary period is known to last.
func (g *Guard) HasClosed() bool { return g.last.Load().hasClosed(g.Now()) }

// isWary reports whether anything suggests that a change to the catalogue may close a product.
func (g *Guard) isWary() bool { return g.HasUsers || g.HasClosed() }

// watch has the survey ready before a request needs it. Now and then it starts
// afresh, since a symbolic link may be turned to another file with no other sign.
func (g *Guard) watch(took time.Duration) {
	ticker := time.NewTicker(time.Second)
	defer ticker.Stop()
	for lastLook := time.Now(); ; {
		select {
		case <-g.ctx.Done():
			return
		case <-ticker.C:
		}
		// A failure is met again, and told, by the next request.
		if time.Since(lastLook) < max(idleShare*took, leastPause) {
			_ = g.follow(nothing)
			continue
		}
		began := time.Now()
		_ = g.follow(func(*part) bool { return true })
		took, lastLook = time.Since(began), time.Now()
	}
}

func (g *Guard) follow(isStale func(*part) bool) error {
	return g.index.Use(g.ctx, func(x *index.Index) error {
		g.isCurrent(x)
		_, err := g.surveyOf(x, isStale)
		return err
	})
}

// nothing finds no part stale.
func nothing(*part) bool { return false }

// surveyOf returns the survey of an index. It makes only the parts that are new or stale.
func (g *Guard) surveyOf(x *index.Index, isStale func(*part) bool) (*survey, error) {
	serves := func(s *survey) bool { return s.index == x && !slices.ContainsFunc(s.parts, isStale) }
	if last := g.last.Load(); serves(last) {
		return last, nil
	}
	g.surveying.Lock()
	defer g.surveying.Unlock()
	last := g.last.Load()
	if serves(last) {
		return last, nil
	}

	s, now := newSurvey(x), g.Now()
	if s.gaps.Any { // What can no longer be read may be what was closed.
		s.opens = field.Later(s.opens, last.opens)
	}
	if s.hasClosed(now) || g.doubtsUnlisted(s) {
		if err := s.cover(g.ctx, x.Blocks(), newDisk(g.files.Bases()), now, last.freshParts(isStale)); err != nil {
			return nil, err
		}
	}
	g.last.Store(s)
	return s, nil
}

// doubtsUnlisted reports whether an item that cannot be read may be closed, though no other is.
func (g *Guard) doubtsUnlisted(s *survey) bool { return s.gaps.IsSealed || s.gaps.Any && g.HasUsers }

// isCurrent reports whether an index holds the catalogue as it is now.
func (g *Guard) isCurrent(x *index.Index) bool {
	revision, settled := g.index.Revision()
	now := state{x, revision}
	if settled && g.index.Holds(x, revision) {
		g.verified.Store(&now)
	}
	return settled && *g.verified.Load() == now
}

// Await gives the index time to follow a change that has ended. Downloads call it before they use the index.
func (g *Guard) Await(ctx context.Context) {
	revision, settled := g.index.Revision()
	if !g.isWary() || !settled || revision == g.verified.Load().revision {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, refreshTimeout)
	defer cancel()
	g.index.Await(ctx)
}

// Pass returns what the sender of a request may have, by an index that is in use.
func (g *Guard) Pass(r *http.Request, x *index.Index) (*Pass, error) {
	isCurrent := g.isCurrent(x) // first, since a survey may last until the index is checked again
	s, err := g.surveyOf(x, nothing)
	if err != nil {
		return nil, err
	}
	p := g.passBy(r, s)
	const unreadItem = "an item of the catalogue cannot be read"
	switch {
	case !isCurrent && g.isWary():
		p.doubt = inDoubt("the catalogue is being changed, or its last change could not be followed")
	case s.isInDoubt(p.now):
		p.doubt = inDoubt(unreadItem)
	case g.doubtsUnlisted(s):
		p.unlistedDoubt = inDoubt(unreadItem)
	}
	return p, nil
}

func (g *Guard) passBy(r *http.Request, s *survey) *Pass {
	return &Pass{guard: g, survey: s, visitor: VisitorOf(r), now: g.Now(), began: time.Now()}
}

// admit decides on a file that is asked for by its path.
func (g *Guard) admit(w http.ResponseWriter, r *http.Request, f *files.File) bool {
	var pass *Pass
	judge := func(x *index.Index) (err error) {
		pass, err = g.Pass(r, x)
		if err != nil {
			return err
		}
		return pass.fileAt(g.BasePath+r.URL.Path, f)
	}
	var err error
	n, _ := nodeOf(f.Info)
	if isDocument(f) && n.links <= 1 { // Metadata is public, so it waits for no index and is never in doubt.
		pass = g.passBy(r, g.last.Load())
		err = pass.closing(pathKeys(f)...)
	} else {
		g.Await(r.Context())
		err = endpoint.UseIndex(r.Context(), g.index, judge)
	}
	if err != nil {
		Deny(w, err)
		return false
	}
	if pass.isPrivileged {
		KeepPrivate(w.Header())
	}
	return true
}
