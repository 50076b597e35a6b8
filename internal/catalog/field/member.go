package field

// Member is the path of a file in the bundle that an asset or a link leads to.
var Member = define(Field{Name: "pds3:member", Type: Text})
