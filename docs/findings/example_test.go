package findings_test

import (
	"fmt"
	"slices"

	"github.com/pds3stac/pds3stac/docs/findings"
)

func ExampleCodes() {
	codes := findings.Codes()
	fmt.Println(slices.Contains(codes, "link-broken"), slices.Contains(codes, "broken-link"))
	// Output: true false
}
