package sitefile

import (
	"embed"
	"io/fs"
	"regexp"
)

// commentLine matches the lines that are only for readers. Every page loads the scripts, so they are left out.
var commentLine = regexp.MustCompile(`(?m)^ *(//|/\*\*|\*).*\n`)

// Bundle joins the files in a folder named scripts into one script, since a page on disk cannot
// import modules. They share a scope of their own, and only declare things until ending runs.
func Bundle(files embed.FS, ending string) []byte {
	joined := []byte("\"use strict\";\n(() => {\n")
	names, _ := fs.Glob(files, "scripts/*.js")
	for _, name := range names {
		text, _ := files.ReadFile(name)
		joined = append(joined, commentLine.ReplaceAll(text, nil)...)
	}
	return append(joined, ending+"\n})();\n"...)
}
