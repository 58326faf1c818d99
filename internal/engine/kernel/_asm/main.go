// Command _asm writes the AVX-512 and AVX2 loops of package kernel. The portable loops
// in that package say what each loop does; the comments here say how.
//
// Run it with go generate in the package's folder.
package main

import (
	"go/types"
	"log"
	"os"

	. "github.com/mmcloughlin/avo/build"
	"golang.org/x/tools/go/packages"
)

func main() {
	kernel, err := loadKernel()
	if err != nil {
		log.Fatal(err)
	}
	ConstraintExpr("amd64,!purego")

	for _, avx512 := range []bool{true, false} {
		for _, tick := range []int{2, 4} {
			t := &target{avx512: avx512, tick: tick, types: kernel}
			t.run()
			t.tails()
			t.join()
			// A processor with only AVX2 waits for its arithmetic, not for its cache.
			if avx512 {
				t.sparse()
			}
			t.totals()
			t.charge()
			t.merge()
			t.splat()
		}
		t := &target{avx512: avx512, tick: 4}
		t.queue()
		t.dispatch()
		t.sort()
		t.stamp()
		t.unpack()

		t = &target{avx512: avx512, tick: 8}
		t.exponentials()
		t.normals()
		t.lognormals()
		t.transpose()
		t.pass()
	}
	Generate()
}

// loadKernel gives avo the types of package kernel, and returns them. The package
// is in the module above, so this moves there. With purego it compiles whatever
// state the generated files are in.
func loadKernel() (*types.Package, error) {
	if err := os.Chdir(".."); err != nil {
		return nil, err
	}
	if err := os.Setenv("GOFLAGS", "-tags=purego"); err != nil {
		return nil, err
	}
	Package(".")
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedTypes | packages.NeedSyntax}, ".")
	if err != nil {
		return nil, err
	}
	return loaded[0].Types, nil
}
