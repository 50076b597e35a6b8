package sitefile

// standIns explain the values of pds3:time_source which mean that an item's time
// is not that of the observation.
var standIns = map[string]string{
	"creation_time":       "the product's creation time",
	"data_set":            "the period of the whole data set",
	"default":             "one that the catalogue's provider chose",
	"earth_received_time": "that at which the data reached the Earth",
	"release_date":        "the release date",
}

// StandIn ends the sentence "The time shown is" for an item's pds3:time_source.
// It returns "" for a time that was observed.
func StandIn(timeSource string) string { return standIns[timeSource] }
