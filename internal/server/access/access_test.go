package access

import (
	"fmt"
	"io"
	"log"
	"net/http/httptest"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

var someHash = "$2y$05$" + strings.Repeat("a", 53)

func readUsers(text string) string {
	users, err := parseUsers("users", strings.ReplaceAll(text, "HASH", someHash))
	if err != nil {
		return err.Error()
	}
	var lines []string
	for _, u := range users {
		lines = append(lines, fmt.Sprintf("%s%q", u.name, u.groups))
	}
	return strings.Join(lines, " ")
}

func TestTheFileOfUsers(t *testing.T) {
	const notBcrypt = `the password of "a" is not a bcrypt hash; write it with htpasswd -B`
	for text, want := range map[string]string{
		"a:HASH:x,y": `a["x" "y"]`,
		"\ufeff# who\r\n\r\na:HASH\r\nb:HASH:\r\n": `a[] b[]`,
		" Zoë B : HASH : x , the y,, \t\n":         `Zoë B["x" "the y"]`,
		"# none\n":                                 "users: it lists no user; add one with htpasswd -B",
		"a:HASH\n\na:HASH":                         `users:3: the user "a" is already on line 1`,
		"\nhunter2":                                "users:2: a line must be NAME:BCRYPT-HASH:GROUP,GROUP",
		":HASH":                                    "users:1: a line must be NAME:BCRYPT-HASH:GROUP,GROUP",
		"a:HASH:x:y":                               "users:1: a line must be NAME:BCRYPT-HASH:GROUP,GROUP",
		"a:hunter2:x":                              "users:1: " + notBcrypt,
		"a:HASH,x":                                 "users:1: " + notBcrypt,
		"a:HASH:x # no longer y,z":                 "users:1: a comment must have a line of its own",
		"\xff\xfe#\x00\n\x00a\x00":                 "users:2: a line must be NAME:BCRYPT-HASH:GROUP,GROUP",
		"Zo\xeb:HASH":                              "users:1: this is not a line of UTF-8 text",
	} {
		if got := readUsers(text); got != want {
			t.Errorf("%q\n got %s\nwant %s", text, got, want)
		}
	}
}

func FuzzUsers(f *testing.F) {
	f.Add("\ufeff# who\r\na:HASH:x,y\nb:HASH")
	f.Fuzz(func(t *testing.T, text string) {
		if got := readUsers(text); got == "" {
			t.Error("neither a user nor an error")
		}
	})
}

func TestWhatApacheWrites(t *testing.T) {
	htpasswd, file := testenv.Program(t, "htpasswd"), filepath.Join(t.TempDir(), "users")
	add := func(flags, name, password string) {
		t.Helper()
		if out, err := exec.Command(htpasswd, flags, file, name, password).CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
	}
	long := strings.Repeat("long ", 20)
	add("-cbB", "ann", "pä:ss ")
	add("-bB", "bob", long)
	text, _ := os.ReadFile(file)
	if err := os.WriteFile(file, []byte(strings.Replace(string(text), "\n", ":team\n", 1)), 0o600); err != nil {
		t.Fatal(err)
	}
	r, err := newRoster(file, log.New(io.Discard, "", 0))
	if err != nil {
		t.Fatal(err)
	}
	for range 2 { // The second time, the right passwords are remembered.
		if ann := r.check("ann", "pä:ss "); ann == nil || !slices.Equal(ann.groups, []string{"team"}) {
			t.Errorf("ann is %v", ann)
		}
		if r.check("bob", long) == nil {
			t.Error("a password of more than 72 bytes is refused")
		}
		for _, wrong := range [][2]string{{"ann", "pä:ss"}, {"ann", ""}, {"bob", "pä:ss "}, {"Ann", "pä:ss "}} {
			if r.check(wrong[0], wrong[1]) != nil {
				t.Errorf("%q is let in", wrong)
			}
		}
	}
	add("-bm", "cy", "weakly hashed")
	if _, err := newRoster(file, nil); err == nil || !strings.Contains(err.Error(), `users:3: the password of "cy"`) {
		t.Errorf("got %v", err)
	}
}

// TestTheBrake runs by a simulated clock.
func TestTheBrake(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := &brake{clients: map[netip.Prefix]*client{}}
		wait := func(address string, succeeds bool) time.Duration {
			began := time.Now()
			b.try(t.Context(), netip.MustParseAddr(address), func() bool { return succeeds })
			return time.Since(began)
		}
		var waits []time.Duration
		for i := range 9 {
			waits = append(waits, wait(fmt.Sprint("2001:db8::", i), false))
		}
		waits = append(waits, wait("2001:db8:1::", true), wait("2001:db8::", true), wait("2001:db8::", false))
		if got := fmt.Sprint(waits); got != "[0s 100ms 200ms 400ms 800ms 1.6s 3.2s 5s 5s 0s 5s 0s]" {
			t.Errorf("the waits are %s", got)
		}

		tried := 0
		var guesses sync.WaitGroup
		for range 100 {
			guesses.Go(func() {
				b.try(t.Context(), netip.MustParseAddr("192.0.2.1"), func() bool {
					tried++
					return false
				})
			})
		}
		guesses.Wait()
		if tried != 7 { // The eighth would come after 11.3 s.
			t.Errorf("%d of 100 guesses at once were tried", tried)
		}

		time.Sleep(time.Hour)
		if got := wait("192.0.2.1", false) + wait("192.0.2.1", false); got != 100*time.Millisecond {
			t.Errorf("an hour later the wait is %s", got)
		}
		for i := range maxClients + 10 {
			wait(fmt.Sprintf("2001:db8:2:%x::", i), false)
		}
		if len(b.clients) != maxClients {
			t.Errorf("%d clients are remembered", len(b.clients))
		}
	})
}

func TestAUserHasFewSessions(t *testing.T) {
	s, now, users := newSessions(), time.Now(), []*user{{name: "ann"}, {name: "bob"}}
	bobs := s.start(users[1], now)
	for range 2 * maxSessions {
		s.start(users[0], now)
	}
	if len(s.open) != maxSessions+1 || s.userOf(bobs, users, now) != users[1] {
		t.Errorf("%d sessions are open", len(s.open))
	}
}

func TestOnlyAProxyIsBelieved(t *testing.T) {
	proxies, err := ParseProxies([]string{"198.51.100.0/24", "::1"})
	if err != nil {
		t.Fatal(err)
	}
	for _, tc := range [][3]string{
		{"192.0.2.1:1", "203.0.113.9", "192.0.2.1"},
		{"127.0.0.1:1", "203.0.113.9", "127.0.0.1"},
		{"[::1]:1", "192.0.2.1, 203.0.113.9", "203.0.113.9"},
		{"[::ffff:198.51.100.1]:1", "203.0.113.9:4711, 198.51.100.2", "203.0.113.9"},
	} {
		r := httptest.NewRequest("GET", "/", nil)
		r.RemoteAddr = tc[0]
		r.Header.Set("X-Forwarded-For", tc[1])
		if got := proxies.peerOf(r).address.String(); got != tc[2] {
			t.Errorf("%q: got %s", tc, got)
		}
	}
}

func TestUsersWithAnyLineEnd(t *testing.T) {
	for _, end := range []string{"\n", "\r\n", "\r"} {
		got := readUsers("# the team" + end + "ann:HASH:team" + end + "bob:HASH" + end)
		if want := `ann["team"] bob[]`; got != want {
			t.Errorf("with %q: got %s, want %s", end, got, want)
		}
	}
}
