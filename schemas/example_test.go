package schemas_test

import (
	"encoding/json"
	"fmt"
	"log"

	"github.com/pds3stac/pds3stac/schemas"
)

func Example() {
	validator, err := schemas.New(schemas.Options{})
	if err != nil {
		log.Fatal(err)
	}
	var doc map[string]any
	text := `{"type": "Catalog", "stac_version": "1.1.0", "id": "mars", "description": "",
		"links": [{"rel": "child", "href": "north pole/catalog.json"}]}`
	if err := json.Unmarshal([]byte(text), &doc); err != nil {
		log.Fatal(err)
	}
	for _, finding := range validator.Check("catalog.json", doc) {
		fmt.Println(finding.Code, finding)
	}
	// Output:
	// schema catalog.json#/description: description must not be empty (STAC 1.1.0)
	// href-encoding catalog.json#/links/0/href: href "north pole/catalog.json" holds ' ', which must be written %20
}
