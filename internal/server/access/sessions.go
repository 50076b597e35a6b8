package access

import (
	"crypto/rand"
	"crypto/sha256"
	"sync"
	"time"
)

const (
	sessionLife = 8 * time.Hour
	maxSessions = 100 // of one user; a further login ends the oldest
)

// A session stands for a login. It ends early if the user's password changes.
type session struct {
	name, hash string
	ends       time.Time
}

// sessions are kept by the digests of their tokens, so that the time of a look-up tells nothing.
type sessions struct {
	mu     sync.Mutex
	open   map[[sha256.Size]byte]session
	ofUser map[string][][sha256.Size]byte // oldest first
}

func newSessions() *sessions {
	return &sessions{open: map[[sha256.Size]byte]session{}, ofUser: map[string][][sha256.Size]byte{}}
}

func (s *sessions) start(u *user, now time.Time) (token string) {
	token = rand.Text()
	id := sha256.Sum256([]byte(token))
	s.mu.Lock()
	defer s.mu.Unlock()
	ids := append(s.ofUser[u.name], id)
	if len(ids) > maxSessions {
		delete(s.open, ids[0])
		ids = ids[1:]
	}
	s.open[id], s.ofUser[u.name] = session{u.name, u.hash, now.Add(sessionLife)}, ids
	return token
}

// userOf returns the user whose session a token stands for, or nil.
func (s *sessions) userOf(token string, users []*user, now time.Time) *user {
	s.mu.Lock()
	found := s.open[sha256.Sum256([]byte(token))]
	s.mu.Unlock()
	u := find(users, found.name)
	if u == nil || u.hash != found.hash || !now.Before(found.ends) {
		return nil
	}
	return u
}

func (s *sessions) end(token string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.open, sha256.Sum256([]byte(token)))
}
