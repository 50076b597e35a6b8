package browse_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/pds3stac/pds3stac/browse"
	"github.com/pds3stac/pds3stac/diag"
)

func Example() {
	report := func(f diag.Finding) { fmt.Println(f) }
	set, err := browse.Load(context.Background(), os.DirFS("../testdata/sample"), browse.Rules{}, 0, report)
	if err != nil {
		log.Fatal(err)
	}
	for _, image := range set.For(browse.Product{ID: "SFC_0112_R", DataSet: "EMO-M-SFC-3-RDR-V1.0"}, report) {
		fmt.Println(image.Usage, image.Path, image.Width, image.Postcard)
	}
	// Output:
	// primary BROWSE/IMAGES/01XX/SFC_0112_R_QL.JPG 384 true
	// secondary BROWSE/IMAGES/01XX/SFC_0112_R_ELEV.PNG 192 false
	// overview BROWSE/OVERVIEWS/SFC_OVERVIEW_HIGHLANDS.JPG 750 false
}
