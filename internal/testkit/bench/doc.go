// Package bench has no code but its benchmarks, which measure the built program
// against a provider's script and against the file system. docs/performance.md
// gives the command and the figures.
package bench
