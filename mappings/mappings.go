// Package mappings embeds what pds3stac knows of missions, bodies and
// profiles. The knowledge is YAML, so adding a data set changes no code.
package mappings

import "embed"

// FS holds the YAML files. Their names and contents may change between
// releases; the configuration file is the stable way to adjust them.
//
//go:embed *.yaml profiles
var FS embed.FS
