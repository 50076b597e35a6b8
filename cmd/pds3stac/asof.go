package main

import (
	"time"

	"github.com/urfave/cli/v2"

	"github.com/pds3stac/pds3stac/internal/mapping/config"
)

func asOfFlag() cli.Flag {
	return &cli.StringFlag{Name: "as-of", DefaultText: "now",
		Usage: "the `DATE` at which proprietary periods are judged"}
}

// asOf returns the time that --as-of gives, or else the zero time, which stands for now.
func asOf(c *cli.Context) (time.Time, error) {
	var moment config.Moment
	if !c.IsSet("as-of") {
		return time.Time{}, nil
	}
	if err := moment.UnmarshalText([]byte(c.String("as-of"))); err != nil {
		return time.Time{}, usagef(c, "--as-of %v", err)
	}
	return time.Time(moment), nil
}
