package main

import (
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
)

// licenceName matches the name of a licence or a notice, or of a folder of them.
var licenceName = regexp.MustCompile(`(?i)^(third.party.|un)?licen[cs]es?\b|^(copying|notice|patents)\b`)

// credits holds the words that a module's licence asks of a binary, beside its text.
var credits = map[string]string{
	"github.com/golang/freetype": "flowcast is based in part on the work of the FreeType Team, which it uses under the FreeType License.",
}

// module is code that is linked into the program.
type module struct {
	files fs.FS
	// packages holds the folders of the linked packages, as paths in files.
	packages []string
}

// linkedLicences returns the licences of Go and of every other module in the program, as built in dir with the settings env.
func linkedLicences(dir string, env []string) ([]byte, error) {
	const format = "{{if and .Module (not .Module.Main)}}{{.Module.Path}}\t{{.Module.Dir}}\t{{.ImportPath}}{{end}}"
	listing, err := run(dir, env, "go", "list", "-deps", "-f", format, program)
	if err != nil {
		return nil, err
	}
	goRoot, err := run(dir, env, "go", "env", "GOROOT")
	if err != nil {
		return nil, err
	}
	modules := map[string]module{"Go": {os.DirFS(goRoot), []string{"."}}}
	for line := range strings.SplitSeq(listing, "\n") {
		if cells := strings.Split(line, "\t"); len(cells) == 3 {
			name, folder := cells[0], path.Clean("."+strings.TrimPrefix(cells[2], cells[0]))
			modules[name] = module{os.DirFS(cells[1]), append(modules[name].packages, folder)}
		}
	}
	return joinLicences(modules)
}

func joinLicences(modules map[string]module) ([]byte, error) {
	text := []byte("flowcast includes the following software. Each part is under its own licence.\n")
	for _, name := range slices.Sorted(maps.Keys(modules)) {
		files, err := modules[name].licenceFiles()
		if err != nil {
			return nil, err
		}
		if len(files) == 0 {
			return nil, fmt.Errorf("%s has no licence file; find its terms before it is shipped", name)
		}
		if credit, ok := credits[name]; ok {
			text = fmt.Appendf(text, "\n===== %s =====\n\n%s\n", name, credit)
		}
		for _, file := range files {
			licence, err := fs.ReadFile(modules[name].files, file)
			if err != nil {
				return nil, err
			}
			text = fmt.Appendf(text, "\n===== %s: %s =====\n\n%s", name, file, licence)
		}
	}
	return text, nil
}

// licenceFiles looks in the folder of each linked package and in those above it, as a part of a module may have its own licence.
func (m module) licenceFiles() (files []string, err error) {
	err = fs.WalkDir(m.files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		isLicence := slices.ContainsFunc(strings.Split(name, "/"), licenceName.MatchString)
		isLinked := slices.ContainsFunc(m.packages, func(folder string) bool { return strings.HasPrefix(folder+"/", name+"/") })
		switch {
		case entry.IsDir() && name != "." && !isLicence && !isLinked:
			return fs.SkipDir
		case !entry.IsDir() && isLicence && path.Ext(name) != ".go":
			files = append(files, name)
		}
		return nil
	})
	return files, err
}
