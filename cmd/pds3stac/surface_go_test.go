package main

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

const modulePrefix = "github.com/pds3stac/pds3stac/"

// isPublic reports whether a package is one of ours that other modules can import.
func isPublic(path string) bool {
	name, ours := strings.CutPrefix(path, modulePrefix)
	folders := strings.Split(name, "/")
	return ours && folders[0] != "cmd" && !slices.Contains(folders, "internal")
}

// exportedObjects returns the exported names of the public packages, as the compiler recorded them.
func exportedObjects(t *testing.T) []types.Object {
	run := func(args ...string) []string {
		command := exec.Command("go", append([]string{"list"}, args...)...)
		command.Dir = testenv.Repo(".")
		command.Stderr = os.Stderr
		out, err := command.Output()
		must(t, err)
		return strings.Split(strings.TrimSpace(string(out)), "\n")
	}
	paths := slices.DeleteFunc(run("./..."), func(path string) bool { return !isPublic(path) })
	files := map[string]string{}
	for _, line := range run(append([]string{"-export", "-f", "{{.ImportPath}} {{.Export}}"}, paths...)...) {
		path, file, _ := strings.Cut(line, " ")
		files[path] = file
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(files[path])
	})
	var objects []types.Object
	for _, path := range paths {
		pkg, err := compiled.Import(path)
		must(t, err)
		for _, name := range pkg.Scope().Names() {
			if token.IsExported(name) {
				objects = append(objects, pkg.Scope().Lookup(name))
			}
		}
	}
	return objects
}

// A goLister describes Go names as an importing program sees them. It leaves out the names of
// parameters, and calls a type by its public name wherever that type is defined.
type goLister struct {
	surface
	names map[*types.TypeName]string
}

func listGoNames(t *testing.T, now, released surface) {
	objects := exportedObjects(t)
	l := goLister{surface: now, names: map[*types.TypeName]string{}}
	for _, object := range objects {
		named, isNamed := types.Unalias(object.Type()).(*types.Named)
		if _, isType := object.(*types.TypeName); !isType || !isNamed {
			continue
		}
		// Of several names for one type, the released one is used, and else the one that defines it.
		name, defined := qualifiedName(object), named.Obj()
		current := l.names[defined]
		isBetter := released["go type "+name] || object == defined && !released["go type "+current]
		if strings.HasPrefix(qualifier(defined), modulePrefix) && (current == "" || isBetter) {
			l.names[defined] = name
		}
	}
	for _, object := range objects {
		name := qualifiedName(object)
		switch object := object.(type) {
		case *types.Const:
			l.add("go const %s %s = %s", name, l.spell(object.Type()), object.Val().ExactString())
		case *types.Var:
			l.add("go var %s %s", name, l.spell(object.Type()))
		case *types.Func:
			l.add("go func %s%s", name, l.signature(object.Signature()))
		case *types.TypeName:
			l.listType(name, types.Unalias(object.Type()))
		}
	}
}

// qualifier returns the path of an object's package, which is empty for the predeclared ones.
func qualifier(object types.Object) string {
	if object.Pkg() == nil {
		return ""
	}
	return object.Pkg().Path() + "."
}

func qualifiedName(object types.Object) string {
	return strings.TrimPrefix(qualifier(object), modulePrefix) + object.Name()
}

func (l goLister) listType(name string, typ types.Type) {
	if named, isNamed := typ.(*types.Named); !isNamed || l.names[named.Obj()] != name {
		l.add("go alias %s = %s", name, l.spell(typ))
		return
	}
	l.add("go type %s", name)
	if fields, isStruct := typ.Underlying().(*types.Struct); isStruct {
		l.listFields(name, fields)
	} else {
		// An interface is one line, so that a further method changes it.
		l.add("go type %s is %s", name, l.spell(typ.Underlying()))
	}
	if types.IsInterface(typ) {
		return
	}
	for prefix, receiver := range map[string]types.Type{"": typ, "*": types.NewPointer(typ)} {
		for method := range types.NewMethodSet(receiver).Methods() {
			if function := method.Obj().(*types.Func); function.Exported() {
				l.add("go method (%s%s).%s%s", prefix, name, function.Name(), l.signature(function.Signature()))
			}
		}
	}
}

func (l goLister) listFields(name string, fields *types.Struct) {
	isPlainData := true
	for i := range fields.NumFields() {
		field := fields.Field(i)
		if !field.Exported() {
			isPlainData = false
			continue
		}
		l.add("go field %s.%s %s", name, field.Name(), l.spell(field.Type()))
		if field.Embedded() {
			l.add("go field %s.%s is embedded", name, field.Name())
		}
		if tag := fields.Tag(i); tag != "" {
			l.add("go field %s.%s is tagged %s", name, field.Name(), tag)
		}
	}
	if isPlainData && types.Comparable(fields) {
		l.add("go type %s is comparable", name)
	}
}

// spell writes a type with aliases resolved.
func (l goLister) spell(typ types.Type) string {
	switch typ := types.Unalias(typ).(type) {
	case *types.Named:
		name, isOurs := l.names[typ.Obj()]
		if !isOurs {
			name = qualifiedName(typ.Obj())
		}
		if typ.TypeArgs().Len() == 0 {
			return name
		}
		var arguments []string
		for argument := range typ.TypeArgs().Types() {
			arguments = append(arguments, l.spell(argument))
		}
		return name + "[" + strings.Join(arguments, ", ") + "]"
	case *types.Basic:
		return types.Typ[typ.Kind()].Name() // byte is uint8
	case *types.Pointer:
		return "*" + l.spell(typ.Elem())
	case *types.Slice:
		return "[]" + l.spell(typ.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", typ.Len(), l.spell(typ.Elem()))
	case *types.Map:
		return fmt.Sprintf("map[%s]%s", l.spell(typ.Key()), l.spell(typ.Elem()))
	case *types.Signature:
		return "func" + l.signature(typ)
	case *types.Interface:
		var methods []string
		for method := range typ.Methods() {
			methods = append(methods, method.Name()+l.signature(method.Signature()))
		}
		return "interface{" + strings.Join(methods, "; ") + "}"
	default:
		return typ.String()
	}
}

func (l goLister) signature(signature *types.Signature) string {
	spellAll := func(tuple *types.Tuple) (spelled []string) {
		for variable := range tuple.Variables() {
			spelled = append(spelled, l.spell(variable.Type()))
		}
		return spelled
	}
	parameters, results := spellAll(signature.Params()), spellAll(signature.Results())
	if last := len(parameters) - 1; signature.Variadic() {
		parameters[last] = "..." + strings.TrimPrefix(parameters[last], "[]")
	}
	text := "(" + strings.Join(parameters, ", ") + ")"
	if len(results) > 0 {
		text += " (" + strings.Join(results, ", ") + ")"
	}
	return text
}
