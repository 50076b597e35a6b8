// Package geo turns places on a sphere into GeoJSON geometries, and holds the
// map projections and coordinate system texts that go with them. It knows
// neither PDS3 nor STAC.
//
// Points are longitude and latitude in degrees, east-positive and
// planetocentric. Every geometry returned follows RFC 7946: its edges are
// straight in longitude and latitude, it is cut at 180 degrees, it is closed
// along the top or bottom of the map where it holds a pole, and its outer rings
// run counter-clockwise. It is valid as rounded.
package geo
