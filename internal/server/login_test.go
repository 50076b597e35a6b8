package server

import (
	"bytes"
	"html"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/server/access"
)

var formType = []string{"Content-Type", "application/x-www-form-urlencoded"}

const (
	secret   = "/archive/A.IMG"
	annsForm = "username=ann&password=ann+pass+"
)

func smallVault(t *testing.T) *vault {
	t.Parallel()
	v := newVault(t, newSet("D", "", "", closed(archived("a", "A.IMG"), "2040-01-01T00:00:00Z", "team")),
		newSet("OPEN", "", "", archived("b", "B.IMG")))
	v.write("archive/A.IMG", "archive/B.IMG")
	return v
}

// logIn returns the header of a new session of ann's.
func (v *vault) logIn() []string {
	v.Helper()
	r := v.do("POST", "/pdap/login", annsForm, formType...)
	if r.StatusCode != 200 || len(r.Cookies()) != 1 || !isPrivate(r) {
		v.Fatalf("%d %v %s", r.StatusCode, r.Header, r.body)
	}
	c := r.Cookies()[0]
	if !c.HttpOnly || c.SameSite != http.SameSiteLaxMode || c.Secure || c.MaxAge != 8*3600 || c.Path != "/" {
		v.Errorf("the cookie is %s", c)
	}
	return []string{"Cookie", c.Name + "=" + c.Value}
}

func TestSessions(t *testing.T) {
	v := smallVault(t)
	v.start(v.options())
	expect := func(when string, session []string, status int, start string) {
		t.Helper()
		if r := v.do("GET", secret, "", session...); r.StatusCode != status || !strings.HasPrefix(r.body, start) {
			t.Errorf("%s: %d %s", when, r.StatusCode, r.body)
		}
	}
	first, second := v.logIn(), v.logIn()
	expect("logged in", first, 200, "content of A.IMG")
	expect("made up", []string{"Cookie", first[1] + "A"}, 401, "Session expired")
	v.do("GET", "/pdap/logout", "", first...)
	v.do("POST", "/pdap/logout", "", append(first, "Sec-Fetch-Site", "cross-site")...)
	expect("neither a link nor another site logs out", first, 200, "content")
	v.do("POST", "/pdap/logout", "", first...)
	expect("logged out", first, 401, "Session expired")

	v.setClock("2030-12-31T07:59:59Z")
	expect("the other session", second, 200, "content")
	v.setClock("2030-12-31T08:00:00Z")
	expect("eight hours on", second, 401, "Session expired\nProprietary Error: ")
	if r := v.do("GET", "/archive/B.IMG", "", second...); r.StatusCode != 200 {
		t.Errorf("an old cookie keeps an open file back: %d", r.StatusCode)
	}

	third := v.logIn()
	writeFile(t, v.path("users"), userLine(t, "ann", "team"))
	expect("a new password", third, 401, "Session expired")
	writeFile(t, v.path("users"), userLine(t, "ann", "others"))
	expect("another group", as("ann"), 403, "Proprietary Error: ")
	writeFile(t, v.path("users"), "ann")
	expect("a broken file", as("ann"), 401, "Login problems: ")
}

func TestLoginsThatAreRefused(t *testing.T) {
	v := smallVault(t)
	var log bytes.Buffer
	o := v.options()
	o.Log = &log
	s, err := New(t.Context(), o)
	must(t, err)
	answers := map[string]bool{}
	for _, tc := range []struct {
		method, target, body, site string
		status                     int
	}{
		{"POST", "/pdap/login", "USERNAME=ann&PASSWORD=hunter2", "", 401},
		{"POST", "/pdap/login", "USERNAME=hunter2&PASSWORD=ann+pass+", "", 401},
		{"POST", "/pdap/login", annsForm, "cross-site", 403},
		{"POST", "/pdap/login", "PASSWORD=hunter2", "", 400},
		{"POST", "/pdap/login?username=ann&password=hunter2", annsForm, "", 400},
		{"GET", "/pdap/login?USERNAME=ann&PASSWORD=hunter2&protocol=HTTP", "", "", 400},
		{"GET", "/pdap/product?URN=d/a&%50assword=hunter2%", "", "", 400},
		{"GET", "/stac/search?x=1;password=hunter2", "", "", 400},
	} {
		request, w := httptest.NewRequest(tc.method, tc.target, strings.NewReader(tc.body)), httptest.NewRecorder()
		request.RemoteAddr = "127.0.0.1:1"
		request.Header.Set(formType[0], formType[1])
		request.Header.Set("Sec-Fetch-Site", tc.site)
		s.ServeHTTP(w, request)
		body := w.Body.String()
		isWorded := strings.HasPrefix(body, "Login problems: ") && !strings.Contains(body, "hunter2")
		if w.Code != tc.status || !isWorded || w.Header().Get("Set-Cookie") != "" {
			t.Errorf("%v: %d %s", tc, w.Code, body)
		}
		if w.Code == 401 {
			answers[body] = true
		}
	}
	must(t, s.Close())
	if len(answers) != 1 || strings.Contains(log.String(), "hunter2") {
		t.Errorf("the answers %v, or the log, tell too much:\n%s", answers, &log)
	}
}

// TestPasswordsNeedASafeConnection calls the handler itself, with the addresses that documentation uses.
func TestPasswordsNeedASafeConnection(t *testing.T) {
	v := smallVault(t)
	o := v.options()
	o.Proxies, _ = access.ParseProxies([]string{"198.51.100.0/24"})
	s, err := New(t.Context(), o)
	must(t, err)
	defer s.Close()
	for _, tc := range []struct {
		scheme, from, forwarded string
		isTaken, isSecure       bool
	}{
		{"http", "127.0.0.1:1", "", true, false},
		{"http", "[::1]:1", "https", true, true},
		{"http", "127.0.0.1:1", "http", false, false},
		{"http", "192.0.2.1:1", "", false, false},
		{"http", "192.0.2.1:1", "https", false, false},
		{"https", "192.0.2.1:1", "", true, true},
		{"http", "198.51.100.7:1", "https", true, true},
		{"http", "198.51.100.7:1", "https, http", false, false},
	} {
		send := func(method, target, body string, header ...string) *http.Response {
			request := httptest.NewRequest(method, tc.scheme+"://archive.example"+target, strings.NewReader(body))
			request.RemoteAddr = tc.from
			request.Header.Set(header[0], header[1])
			if tc.forwarded != "" {
				request.Header.Set("X-Forwarded-Proto", tc.forwarded)
			}
			w := httptest.NewRecorder()
			s.ServeHTTP(w, request)
			return w.Result()
		}
		status := map[bool]int{true: 200, false: 403}[tc.isTaken]
		basic, form := send("GET", secret, "", as("ann")...), send("POST", "/pdap/login", annsForm, formType...)
		isChallenged := send("GET", secret, "", "Accept", "*/*").StatusCode == 401
		isSecure := len(form.Cookies()) == 1 && form.Cookies()[0].Secure
		if basic.StatusCode != status || form.StatusCode != status {
			t.Errorf("%v: %d by Basic, %d by the form", tc, basic.StatusCode, form.StatusCode)
		}
		if isChallenged != tc.isTaken || isSecure != tc.isSecure {
			t.Errorf("%v: challenged %t, secure %t", tc, isChallenged, isSecure)
		}
	}
}

func TestTheLoginFormLeadsBackToTheResults(t *testing.T) {
	v := smallVault(t)
	v.start(v.options())
	find := func(pattern, page string) string {
		t.Helper()
		match := regexp.MustCompile(pattern).FindStringSubmatch(page)
		if match == nil {
			t.Fatalf("no %s in\n%s", pattern, page)
		}
		return html.UnescapeString(match[1])
	}
	const search = "pdap/metadata?RESOURCE_CLASS=PRODUCT&RETURN_TYPE=HTML"
	link := find(`class="button" href="\./\.\.([^"]*)">Log in<`, v.get("/"+search).body)
	if got := find(`name="RETURN_TO" value="([^"]*)"`, v.get(link).body); got != search {
		t.Errorf("the form leads to %s", got)
	}
	for returnTo, want := range map[string]string{
		"pdap/files%3FURN%3Dd/a": "pdap/files?URN=d%2Fa",
		"https://other.example/": "pdap/metadata?RETURN_TYPE=HTML",
		"//other.example/":       "pdap/metadata?RETURN_TYPE=HTML",
	} {
		r := v.do("POST", "/pdap/login", annsForm+"&RETURN_TO="+returnTo, formType...)
		if r.StatusCode != 303 || r.Header.Get("Location") != "./../"+want {
			t.Errorf("%s: %d %v", returnTo, r.StatusCode, r.Header)
		}
	}
	r := v.do("POST", "/pdap/login", `USERNAME="><b>&PASSWORD=hunter2&RETURN_TO=x`, formType...)
	name := find(`name="USERNAME" value="([^"]*)"`, r.body)
	if r.StatusCode != 401 || name != `"><b>` || strings.Contains(r.body, "hunter2") {
		t.Errorf("%d %s", r.StatusCode, r.body)
	}
	find(`(Logged in as ann)`, v.do("GET", "/pdap/login", "", v.logIn()...).body)
}

func TestTheUsersAreNeverServed(t *testing.T) {
	v := smallVault(t)
	o := v.options()
	o.Assets = []string{v.top}
	if _, err := New(t.Context(), o); err == nil || !strings.Contains(err.Error(), "users would be served") {
		t.Errorf("got %v", err)
	}
}
