package main

import (
	"errors"
	"fmt"
	"net"
	"net/url"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/pds3stac/pds3stac/internal/server"
	"github.com/pds3stac/pds3stac/internal/server/access"
)

var serveCommand = &cli.Command{
	Name:      "serve",
	Usage:     "serve a catalogue over HTTP, with a STAC API and PDAP",
	ArgsUsage: "DIR",
	Description: `Serves the files of DIR with CORS, a STAC API at /stac, and PDAP searches and
downloads under /pdap, where a browser gets a form. It follows the catalogue as
it changes. Stop it with Ctrl-C.

Examples:
   pds3stac serve catalogue --assets /archive
   curl 'http://127.0.0.1:8080/stac/search?bbox=170,-20,-170,20'
   curl 'http://127.0.0.1:8080/pdap/metadata?RESOURCE_CLASS=PRODUCT&TARGET_NAME=MARS'`,
	Flags: []cli.Flag{
		&cli.StringFlag{Name: "addr", Value: "127.0.0.1:8080",
			Usage: "listen on `HOST:PORT`; port 0 picks a free one"},
		&cli.StringSliceFlag{Name: "assets", KeepSpace: true,
			Usage: "also serve the files under `DIR`, where the archive is; repeatable"},
		&cli.StringFlag{Name: "base-url",
			Usage: "the `URL` at which clients reach this server, if it is behind a proxy"},
		&cli.IntFlag{Name: "limit", Value: server.DefaultLimit, Usage: "send at most `N` rows in one answer"},
		&cli.StringFlag{Name: "publisher", Usage: "the `NAME` of the publisher, for collections that name no host"},
		&cli.StringFlag{Name: "users",
			Usage: "let those in `FILE` log in for proprietary products; a line is NAME:BCRYPT-HASH:GROUP,GROUP"},
		&cli.StringFlag{Name: "tls-cert", Usage: "serve HTTPS with the certificate chain in the PEM `FILE`"},
		&cli.StringFlag{Name: "tls-key", Usage: "the PEM `FILE` with the certificate's private key"},
		&cli.StringSliceFlag{Name: "proxy",
			Usage: "take passwords from the HTTPS proxy at this IP `ADDRESS` or network; repeatable"},
	},
	Action: runServe,
}

func runServe(c *cli.Context) (err error) {
	o := server.Options{
		Dir: c.Args().First(), Assets: c.StringSlice("assets"), BaseURL: c.String("base-url"),
		Publisher: c.String("publisher"), Limit: c.Int("limit"), Log: c.App.ErrWriter,
		Users: c.String("users"), TLSCert: c.String("tls-cert"), TLSKey: c.String("tls-key"),
	}
	o.Proxies, err = access.ParseProxies(c.StringSlice("proxy"))
	if err != nil {
		return usagef(c, "--proxy %v", err)
	}
	if err := checkServe(c, o); err != nil {
		return err
	}
	// Listening comes first, so that a busy port is known before a long indexing.
	listener, err := net.Listen("tcp", c.String("addr"))
	if err != nil {
		return fmt.Errorf("%w (choose another address with --addr)", err)
	}
	defer listener.Close()
	s, err := server.New(c.Context, o)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.Close()) }()

	bound := listener.Addr().(*net.TCPAddr)
	if o.Users != "" && o.TLSCert == "" && o.Proxies == nil && !bound.IP.IsLoopback() {
		fmt.Fprintln(o.Log, "note: without --tls-cert or --proxy, users can log in only from this machine")
	}
	const ways = "  STAC  %[1]s/catalog.json\n  API   %[1]s/stac\n  PDAP  %[1]s/pdap/metadata\n"
	fmt.Fprintf(c.App.Writer, "Serving on %s\n"+ways, addressToOpen(bound, o.TLSCert != ""))
	return s.Serve(c.Context, listener)
}

// addressToOpen returns a URL of the server. No browser opens the address that stands for all of a machine's.
func addressToOpen(bound *net.TCPAddr, isHTTPS bool) string {
	address := url.URL{Scheme: "http", Host: bound.String()}
	if isHTTPS {
		address.Scheme = "https"
	}
	if bound.IP.IsUnspecified() {
		address.Host = fmt.Sprint("localhost:", bound.Port)
	}
	return address.String()
}

func checkServe(c *cli.Context, o server.Options) error {
	switch {
	case c.NArg() != 1 || o.Dir == "":
		return usagef(c, "serve needs one DIR")
	case o.Limit < 1:
		return usagef(c, "--limit must be at least 1")
	case slices.Contains(o.Assets, ""): // An unset variable must not publish the working folder.
		return usagef(c, "--assets needs a folder")
	case (o.TLSCert == "") != (o.TLSKey == ""):
		return usagef(c, "--tls-cert and --tls-key go together")
	}
	for _, flag := range []string{"users", "tls-cert", "tls-key"} {
		if c.IsSet(flag) && c.String(flag) == "" {
			return usagef(c, "--%s needs a file", flag)
		}
	}
	if _, _, err := net.SplitHostPort(c.String("addr")); err != nil {
		return usagef(c, "--addr %q is not HOST:PORT", c.String("addr"))
	}
	u, err := url.Parse(o.BaseURL)
	isWeb := err == nil && (u.Scheme == "http" || u.Scheme == "https") && u.Host != ""
	isFolder := isWeb && u.RawQuery == "" && u.Fragment == ""
	if o.BaseURL != "" && !isFolder {
		return usagef(c, "--base-url %q is not the http or https URL of a folder", o.BaseURL)
	}
	return nil
}
