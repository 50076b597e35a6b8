package diag_test

import (
	"fmt"

	"github.com/pds3stac/pds3stac/diag"
)

func ExampleFrom() {
	err := fmt.Errorf("reading: %w", diag.Errorf("example", "DATA/A.LBL", 19, "%q is no date", "2005-13"))
	finding := diag.From(err, "other", "")
	fmt.Println(finding.Code, finding.Severity)
	fmt.Println(finding)
	// Output:
	// example error
	// DATA/A.LBL:19: "2005-13" is no date
}
