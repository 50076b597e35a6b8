package remote

import (
	"context"
	"errors"
	"io/fs"
	"slices"
	"strings"
	"sync"

	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/storage"
)

// guesses are what probes have found, which stands in for the listings that a
// server does not give.
type guesses struct {
	mu       sync.Mutex
	folders  map[string]map[string]bool // for each name in each folder, whether it is a folder
	spelling int                        // the one of spellings that was right last
	asked    sync.Map                   // of probed, by folded name

	absenceOnce sync.Once
	absence     error // how the server answers for a file that cannot be there
}

type probed struct {
	actual string
	err    error
}

// A spelling is a way in which mirrors change the case of folders and of files.
type spelling struct{ dir, base func(string) string }

var spellings = []spelling{
	{asIs, asIs}, {strings.ToLower, strings.ToLower}, {strings.ToUpper, strings.ToUpper},
	{strings.ToLower, asIs}, {strings.ToLower, strings.ToUpper}, {strings.ToUpper, strings.ToLower},
}

func asIs(name string) string { return name }

// in returns nil if nothing has been found in a folder.
func (g *guesses) in(dir string) (entries []storage.Entry) {
	g.mu.Lock()
	defer g.mu.Unlock()
	for name, isDir := range g.folders[dir] {
		entries = append(entries, storage.Entry{Name: name, IsDir: isDir})
	}
	return entries
}

func (g *guesses) holdAny(dir string) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.folders[dir] != nil
}

// learn notes that a name exists, and so the folders above it.
func (t *tree) learn(name string, isDir bool) {
	g := &t.guesses
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.folders == nil {
		g.folders = map[string]map[string]bool{}
	}
	for name = strings.Clone(name); name != ""; name, isDir = filename.Dir(name), true {
		dir, base := filename.Split(name)
		if g.folders[dir] == nil {
			g.folders[dir] = map[string]bool{}
		}
		g.folders[dir][base] = isDir
	}
}

// candidates returns the spellings of a name under root, the likeliest first. Folders
// that are known keep their spelling.
func (g *guesses) candidates(root, name string) (names []string, kinds []int) {
	g.mu.Lock()
	defer g.mu.Unlock()
	dir, base := filename.Split(name)
	for dir != "" {
		first, rest, _ := strings.Cut(dir, "/")
		known := slices.IndexFunc(spellings, func(s spelling) bool { return g.folders[root][s.base(first)] })
		if known < 0 {
			break
		}
		root, dir = filename.Join(root, spellings[known].base(first)), rest
	}
	for i := range len(spellings) + 1 {
		kind := i - 1
		if i == 0 {
			kind = g.spelling
		}
		candidate := filename.Join(filename.Join(root, spellings[kind].dir(dir)), spellings[kind].base(base))
		if !slices.Contains(names, candidate) {
			names, kinds = append(names, candidate), append(kinds, kind)
		}
	}
	return names, kinds
}

func (v view) Unlisted(ctx context.Context, dir string) error {
	if err := v.listing(ctx, v.full(dir)).err; errors.Is(err, errNoListing) {
		return err
	}
	return nil
}

func (v view) Probe(ctx context.Context, name string) (string, error) {
	key := v.full(strings.ToUpper(name))
	defer v.locks.lock(key, -2)()
	earlier, ok := v.guesses.asked.Load(key)
	if !ok {
		actual, err := v.probe(ctx, name)
		earlier = probed{strings.TrimPrefix(strings.TrimPrefix(actual, v.root), "/"), err}
		v.guesses.asked.Store(strings.Clone(key), earlier)
	}
	return earlier.(probed).actual, earlier.(probed).err
}

func (v view) probe(ctx context.Context, name string) (string, error) {
	name, isDir := strings.CutSuffix(name, "/")
	names, kinds := v.guesses.candidates(v.root, name)
	if !isDir && !filename.Gzipped(name) {
		names, kinds = append(names, names[0]+".gz"), append(kinds, kinds[0])
	}
	for i, candidate := range names {
		err := v.look(ctx, candidate, isDir)
		switch {
		case err == nil:
			v.learn(candidate, isDir)
			v.guesses.mu.Lock()
			v.guesses.spelling = kinds[i]
			v.guesses.mu.Unlock()
			return candidate, nil
		case errors.Is(err, errNoListing), errors.Is(err, errFolder), v.meansAbsence(ctx, err):
		default:
			// It may well be there, so it is listed, and whoever reads it meets the failure.
			v.learn(candidate, isDir)
			if !isDir {
				v.failed.Store(candidate, err)
			}
			return candidate, failure(err)
		}
	}
	return "", fs.ErrNotExist
}

// look asks for a name. A text is about to be read, so its start is fetched at once.
func (t *tree) look(ctx context.Context, name string, isDir bool) (err error) {
	switch {
	case isDir:
		return t.listing(ctx, name).err
	case filename.HasExt(name, "LBL", "CAT", "FMT"):
		_, err = (&file{object: t.object(ctx, name)}).load(0)
	default:
		_, err = t.object(ctx, name).describe()
	}
	return err
}

// meansAbsence knows that some servers say "forbidden", or send a page, where
// others say "not found".
func (v view) meansAbsence(ctx context.Context, err error) bool {
	if isAbsence(err) || !isRefusal(err) {
		return isAbsence(err)
	}
	g := &v.guesses
	g.absenceOnce.Do(func() { g.absence = v.look(ctx, v.full("NO_SUCH_FILE.LBL"), false) })
	return g.absence != nil && g.absence.Error() == err.Error()
}
