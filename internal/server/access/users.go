package access

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"os"
	"regexp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"unicode"
	"unicode/utf8"

	"golang.org/x/crypto/bcrypt"

	"github.com/pds3stac/pds3stac/internal/base/charset"
)

// maxUsersFile is room for some hundred thousand users.
const maxUsersFile = 16 << 20

// A user is one line of the file of users.
type user struct {
	name, hash string
	groups     []string
	proven     atomic.Pointer[[]byte] // the digest of the password, once given: Basic sends it with each request
}

var bcryptHash = regexp.MustCompile(`^\$2[aby]\$(0[4-9]|[12]\d|3[01])\$[./A-Za-z0-9]{53}$`)

// parseUsers reads lines of NAME:BCRYPT-HASH:GROUP,GROUP. Its errors never quote a
// line, which may hold a password.
func parseUsers(file, text string) ([]*user, error) {
	var users []*user
	lineOf := map[string]int{}
	for i, line := range strings.Split(string(charset.Text([]byte(text))), "\n") {
		line = strings.TrimSpace(line)
		if line == "" || strings.HasPrefix(line, "#") {
			continue
		}
		u, err := parseUser(line)
		if err == nil && lineOf[u.name] != 0 {
			err = fmt.Errorf("the user %q is already on line %d", u.name, lineOf[u.name])
		}
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", file, i+1, err)
		}
		users, lineOf[u.name] = append(users, u), i+1
	}
	if users == nil {
		return nil, fmt.Errorf("%s: it lists no user; add one with htpasswd -B", file)
	}
	return users, nil
}

func parseUser(line string) (*user, error) {
	if !utf8.ValidString(line) || strings.ContainsFunc(strings.ReplaceAll(line, "\t", " "), unicode.IsControl) {
		return nil, errors.New("this is not a line of UTF-8 text")
	}
	parts := strings.Split(line, ":")
	u := &user{name: strings.TrimSpace(parts[0])}
	if len(parts) < 2 || len(parts) > 3 || u.name == "" {
		return nil, errors.New("a line must be NAME:BCRYPT-HASH:GROUP,GROUP")
	}
	u.hash = strings.TrimSpace(parts[1])
	if !bcryptHash.MatchString(u.hash) {
		return nil, fmt.Errorf("the password of %q is not a bcrypt hash; write it with htpasswd -B", u.name)
	}
	for group := range strings.SplitSeq(strings.Join(parts[2:], ""), ",") {
		group = strings.TrimSpace(group)
		if strings.Contains(group, "#") {
			return nil, errors.New("a comment must have a line of its own")
		}
		if group != "" {
			u.groups = append(u.groups, group)
		}
	}
	return u, nil
}

// A roster is the file of users. It is read again when it changes.
type roster struct {
	file   string
	log    *log.Logger
	secret []byte

	mu    sync.Mutex
	info  fs.FileInfo // of the file when it was last read, or nil if it was not there
	users []*user
}

func newRoster(file string, logger *log.Logger) (*roster, error) {
	r := &roster{file: file, log: logger, secret: []byte(rand.Text())}
	return r, r.read()
}

// read leaves no user if it fails.
func (r *roster) read() (err error) {
	r.users = nil
	r.info, err = os.Stat(r.file)
	if err != nil {
		return fmt.Errorf("cannot read the users: %w", err)
	}
	if !r.info.Mode().IsRegular() || r.info.Size() > maxUsersFile {
		return fmt.Errorf("%s: the users must be in a plain file of at most %d MiB", r.file, maxUsersFile>>20)
	}
	text, err := os.ReadFile(r.file)
	if err != nil {
		return fmt.Errorf("cannot read the users: %w", err)
	}
	r.users, err = parseUsers(r.file, string(text))
	return err
}

func isUnchanged(a, b fs.FileInfo) bool {
	if a == nil || b == nil {
		return a == b
	}
	nodeA, _ := nodeOf(a)
	nodeB, _ := nodeOf(b)
	return nodeA == nodeB && a.Size() == b.Size() && a.ModTime().Equal(b.ModTime())
}

func (r *roster) current() []*user {
	r.mu.Lock()
	defer r.mu.Unlock()
	info, _ := os.Stat(r.file)
	if isUnchanged(info, r.info) {
		return r.users
	}
	if err := r.read(); err != nil {
		r.log.Printf("warning: nobody can log in: %v", err)
	}
	return r.users
}

func find(users []*user, name string) *user {
	i := slices.IndexFunc(users, func(u *user) bool { return u.name == name })
	if i < 0 {
		return nil
	}
	return users[i]
}

func (r *roster) digest(text string) []byte {
	mac := hmac.New(sha256.New, r.secret)
	mac.Write([]byte(text))
	return mac.Sum(nil)
}

// check returns the user who has a name and a password, or nil.
func (r *roster) check(name, password string) *user {
	users := r.current()
	if users == nil {
		return nil
	}
	u, digest := find(users, name), r.digest(password)
	if u == nil { // A name that does not exist takes as long as one that does, and always the same one.
		decoy := users[binary.BigEndian.Uint64(r.digest(name))%uint64(len(users))]
		_ = bcrypt.CompareHashAndPassword([]byte(decoy.hash), []byte(password))
		return nil
	}
	if proven := u.proven.Load(); proven != nil && hmac.Equal(*proven, digest) {
		return u
	}
	if bcrypt.CompareHashAndPassword([]byte(u.hash), []byte(password)) != nil {
		return nil
	}
	u.proven.Store(&digest)
	return u
}
