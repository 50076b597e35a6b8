package access

import (
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
)

// The words with which appendix G of the Herschel Science Archive's interface starts each refusal.
const (
	proprietaryError = "Proprietary Error: "
	processError     = "Process Errors: "
	loginProblem     = "Login problems: "
	sessionExpired   = "Session expired"
)

// A Denial is a refusal to send something, or to take a login.
type Denial struct {
	Status int
	Opens  time.Time // the end of the period that stands in the way, if one does
	text   string
}

func (d *Denial) Error() string { return d.text }

// Of returns the denial with the name of the product that it is about.
func (d *Denial) Of(product string) *Denial {
	return &Denial{d.Status, d.Opens, fmt.Sprintf("%s (product %q)", d.text, product)}
}

func inDoubt(cause string) error {
	text := processError + "it is not known which files are proprietary, because " + cause + "; try again later"
	return &Denial{Status: http.StatusServiceUnavailable, text: text}
}

func loginDenial(status int, cause string) *Denial {
	return &Denial{Status: status, text: loginProblem + cause}
}

// What a denial says of a file, before the end of the period.
const (
	belongs   = "this belongs to a product that is proprietary "
	mayBelong = "no open item or collection lists this file, so it may belong to a product that is proprietary "
)

// deny tells a visitor that a period keeps them out, and what would help.
func (v Visitor) deny(reason string, closed *period) *Denial {
	d := &Denial{Status: http.StatusForbidden, Opens: closed.opens}
	d.text = proprietaryError + reason + field.Until(closed.opens)
	switch {
	case v.Name != "":
		d.text += fmt.Sprintf(", and the user %q is in none of its groups", v.Name)
	case !v.HasLogins:
		d.text += ", and this server has no users"
	case !v.IsSafe: // A challenge would have a browser send the password in the clear.
		d.text += "; log in over HTTPS"
	case v.isEmbedding: // A challenge would have a browser ask for a password for each picture on a page.
		d.text += "; log in at " + LoginPath
	case v.hasExpired:
		d.Status, d.text = http.StatusUnauthorized, sessionExpired+"\n"+d.text+"; log in again at "+LoginPath
	default:
		d.Status, d.text = http.StatusUnauthorized, d.text+"; use HTTP Basic, or log in at "+LoginPath
	}
	return d
}

// Deny answers with a denial. Any other error is a doubt.
func Deny(w http.ResponseWriter, err error) {
	d, isDenial := errors.AsType[*Denial](err)
	if !isDenial {
		Deny(w, inDoubt("the server could not read its index"))
		return
	}
	KeepPrivate(w.Header())
	if d.Status == http.StatusServiceUnavailable || d.Status == http.StatusTooManyRequests {
		w.Header().Set("Retry-After", "10")
	}
	if d.Status == http.StatusUnauthorized {
		w.Header().Set("WWW-Authenticate", `Basic realm="pds3stac", charset="UTF-8"`)
	}
	http.Error(w, d.text, d.Status)
}

// credentials are the headers that say who asks.
const credentials = "Authorization, Cookie"

// KeepPrivate keeps an answer out of caches, and from the pages of other sites.
func KeepPrivate(header http.Header) {
	header.Set("Cache-Control", "private, no-store")
	header.Add("Vary", credentials)
	header.Set("Cross-Origin-Resource-Policy", "same-origin")
	header.Del("Access-Control-Allow-Origin")
	header.Del("Access-Control-Expose-Headers")
}

// Mark sets the headers of an answer that depends on who asks.
func (v Visitor) Mark(header http.Header) {
	if v.Name != "" {
		KeepPrivate(header)
	} else if v.HasLogins {
		header.Add("Vary", credentials)
	}
}
