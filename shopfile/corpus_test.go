package shopfile_test

import (
	"context"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

// figures sum up a shop. Those from times on are Σ i·xᵢ, with i from 1, so that
// a value out of place shows: times job by job, and setups by stage, job before and job.
type figures struct {
	jobs, stages, secondTime, total, times, due, weights, machines, setups int64
}

func figuresOf(s *shop.Shop) figures {
	f := figures{jobs: int64(len(s.Jobs)), stages: int64(len(s.Stages)), secondTime: int64(s.Jobs[0].Operations[1].Mean)}
	for j, job := range s.Jobs {
		for k, op := range job.Operations {
			f.total += int64(op.Mean)
			f.times += int64(j*len(s.Stages)+k+1) * int64(op.Mean)
		}
		if job.Due != nil {
			f.due += int64(j+1) * int64(*job.Due)
		}
		if job.Weight != nil {
			f.weights += int64(j+1) * int64(*job.Weight)
		}
	}
	var place int64
	for k, stage := range s.Stages {
		f.machines += int64((k + 1) * max(stage.Machines, 1))
		if stage.Setups != nil {
			for _, x := range slices.Concat(stage.Setups.Times...) {
				place++
				f.setups += place * int64(x)
			}
		}
	}
	return f
}

// The figures come from a separate program that slices each file's stream of numbers.
var corpusFigures = []struct {
	file, instance, format string
	want                   figures
}{
	{"vrf/VFR100_40_1_Gap.txt", "", "vrf", figures{100, 40, 57, 198154, 397277671, 0, 0, 820, 0}},
	{"vrf/VFR10_5_1_Gap.txt", "", "vrf", figures{10, 5, 31, 2052, 48434, 0, 0, 15, 0}},
	{"vrf/VFR30_15_1_Gap.txt", "", "vrf", figures{30, 15, 15, 22112, 4950857, 0, 0, 120, 0}},
	{"vrf/VFR400_20_1_Gap.txt", "", "vrf", figures{400, 20, 8, 397672, 1589666164, 0, 0, 210, 0}},
	{"vrf/VFR60_20_1_Gap.txt", "", "vrf", figures{60, 20, 75, 59752, 36011327, 0, 0, 210, 0}},
	{"vrf/VFR800_60_1_Gap.txt", "", "vrf", figures{800, 60, 13, 2401977, 57871774997, 0, 0, 1830, 0}},
	{"due_dates/DD_Ta010.txt", "", "reldue", figures{20, 5, 79, 4777, 231441, 118276, 950, 15, 0}},
	{"due_dates/DD_Ta011.txt", "", "reldue", figures{20, 10, 28, 10329, 1055030, 329207, 1426, 55, 0}},
	{"due_dates/DD_Ta013.txt", "", "reldue", figures{20, 10, 3, 9876, 1024932, 271226, 1177, 55, 0}},
	{"due_dates/DD_Ta021.txt", "", "reldue", figures{20, 20, 78, 20273, 4079296, 535389, 1321, 210, 0}},
	{"due_dates/DD_Ta027.txt", "", "reldue", figures{20, 20, 52, 20096, 4010955, 469935, 1004, 210, 0}},
	{"due_dates/DD_Ta031.txt", "", "reldue", figures{50, 5, 26, 12077, 1490329, 726561, 6551, 15, 0}},
	{"due_dates/DD_Ta040.txt", "", "reldue", figures{50, 5, 51, 12818, 1573588, 741905, 7133, 15, 0}},
	{"due_dates/DD_Ta041.txt", "", "reldue", figures{50, 10, 61, 25100, 6150553, 1621285, 6446, 55, 0}},
	{"due_dates/DD_Ta046.txt", "", "reldue", figures{50, 10, 55, 25090, 6259044, 1492665, 5888, 55, 0}},
	{"due_dates/DD_Ta051.txt", "", "reldue", figures{50, 20, 63, 51911, 25716112, 3361274, 5357, 210, 0}},
	{"due_dates/DD_Ta055.txt", "", "reldue", figures{50, 20, 70, 49141, 24393721, 3085200, 6759, 210, 0}},
	{"due_dates/DD_Ta061.txt", "", "reldue", figures{100, 5, 34, 25797, 6507217, 3494623, 26228, 15, 0}},
	{"due_dates/DD_Ta071.txt", "", "reldue", figures{100, 10, 82, 51911, 25907475, 6900377, 29302, 55, 0}},
	{"due_dates/DD_Ta081.txt", "", "reldue", figures{100, 20, 27, 98766, 98702677, 12864988, 27664, 210, 0}},
	{"liefooghe/020_05_01.txt", "", "liefooghe", figures{20, 5, 79, 5153, 257881, 163262, 0, 15, 0}},
	{"liefooghe/050_10_01.txt", "", "liefooghe", figures{50, 10, 61, 25100, 6150553, 2169596, 0, 55, 0}},
	{"setups/SDST125_ta001.txt", "", "setups", figures{20, 5, 79, 5153, 257881, 0, 0, 15, 117303545}},
	{"setups/SDST125_ta011.txt", "", "setups", figures{20, 10, 28, 10329, 1055030, 0, 0, 55, 482790900}},
	{"setups/SDST125_ta031.txt", "", "setups", figures{50, 5, 26, 12077, 1490329, 0, 0, 15, 4745830725}},
	{"setups/SDST125_ta041.txt", "", "setups", figures{50, 10, 61, 25100, 6150553, 0, 0, 55, 19069435599}},
	{"setups/SDST50_ta001.txt", "", "setups", figures{20, 5, 79, 5153, 257881, 0, 0, 15, 46910785}},
	{"setups/SDST50_ta011.txt", "", "setups", figures{20, 10, 28, 10329, 1055030, 0, 0, 55, 193067173}},
	{"setups/SDST50_ta021.txt", "", "setups", figures{20, 20, 78, 20273, 4079296, 0, 0, 210, 745963240}},
	{"setups/SDST50_ta031.txt", "", "setups", figures{50, 5, 26, 12077, 1490329, 0, 0, 15, 1898452331}},
	{"setups/SDST50_ta041.txt", "", "setups", figures{50, 10, 61, 25100, 6150553, 0, 0, 55, 7628274246}},
	{"setups/SDST50_ta051.txt", "", "setups", figures{50, 20, 63, 51911, 25716112, 0, 0, 210, 30618236113}},
	{"tardiness/vallada_1.txt", "", "tardiness", figures{50, 10, 4, 24829, 6279823, 3128262, 0, 55, 0}},
	{"tardiness/vallada_11.txt", "", "tardiness", figures{50, 50, 62, 126245, 156190409, 5109400, 0, 1275, 0}},
	{"tardiness/vallada_16.txt", "", "tardiness", figures{150, 10, 26, 76537, 57595717, 76068936, 0, 55, 0}},
	{"tardiness/vallada_2.txt", "", "tardiness", figures{50, 10, 53, 24822, 6199714, 3063849, 0, 55, 0}},
	{"tardiness/vallada_6.txt", "", "tardiness", figures{50, 30, 27, 76625, 57126843, 4013171, 0, 465, 0}},
	{"hybrid/instancia_40_10_1.txt", "", "hybrid-stages", figures{40, 10, 28, 20267, 4075643, 0, 0, 162, 0}},
	{"hybrid/instancia_40_5_1.txt", "", "hybrid-stages", figures{40, 5, 22, 10281, 1033842, 0, 0, 42, 0}},
	{"hybrid/pan_1.txt", "", "hybrid-jobs", figures{50, 5, 5, 12339, 1546434, 0, 0, 45, 0}},
	{"hybrid/pan_181.txt", "", "hybrid-jobs", figures{50, 10, 16, 24181, 6213670, 0, 0, 165, 0}},
	{"hybrid/pan_271.txt", "", "hybrid-jobs", figures{50, 10, 9, 25682, 6300068, 0, 0, 275, 0}},
	{"hybrid/pan_361.txt", "", "hybrid-jobs", figures{100, 5, 3, 24083, 5925655, 0, 0, 45, 0}},
	{"hybrid/pan_721.txt", "", "hybrid-jobs", figures{150, 5, 11, 37294, 13968838, 0, 0, 45, 0}},
	{"hybrid/pan_91.txt", "", "hybrid-jobs", figures{50, 5, 3, 13305, 1669730, 0, 0, 75, 0}},
	{"orlib/flowshop1.txt", "car1", "orlib", figures{11, 5, 12, 25025, 745014, 0, 0, 15, 0}},
	{"orlib/flowshop1.txt", "car2", "orlib", figures{13, 4, 147, 23715, 652226, 0, 0, 10, 0}},
	{"orlib/flowshop1.txt", "car3", "orlib", figures{12, 5, 537, 27984, 823315, 0, 0, 15, 0}},
	{"orlib/flowshop1.txt", "car4", "orlib", figures{14, 4, 856, 26054, 723037, 0, 0, 10, 0}},
	{"orlib/flowshop1.txt", "car5", "orlib", figures{10, 6, 991, 29452, 964556, 0, 0, 21, 0}},
	{"orlib/flowshop1.txt", "car6", "orlib", figures{8, 9, 447, 34819, 1233430, 0, 0, 45, 0}},
	{"orlib/flowshop1.txt", "car7", "orlib", figures{7, 7, 310, 23884, 617453, 0, 0, 28, 0}},
	{"orlib/flowshop1.txt", "car8", "orlib", figures{8, 8, 654, 31883, 1050573, 0, 0, 36, 0}},
	{"orlib/flowshop1.txt", "hel1", "orlib", figures{100, 10, 1, 4547, 2258676, 0, 0, 55, 0}},
	{"orlib/flowshop1.txt", "hel2", "orlib", figures{20, 10, 1, 886, 88737, 0, 0, 55, 0}},
	{"orlib/flowshop1.txt", "reC01", "orlib", figures{20, 5, 76, 5442, 274756, 0, 0, 15, 0}},
	{"orlib/flowshop1.txt", "reC03", "orlib", figures{20, 5, 6, 4606, 233265, 0, 0, 15, 0}},
	{"orlib/flowshop1.txt", "reC05", "orlib", figures{20, 5, 37, 5115, 252517, 0, 0, 15, 0}},
	{"orlib/flowshop1.txt", "reC07", "orlib", figures{20, 10, 18, 10285, 1001134, 0, 0, 55, 0}},
	{"orlib/flowshop1.txt", "reC09", "orlib", figures{20, 10, 95, 9743, 959509, 0, 0, 55, 0}},
	{"orlib/flowshop1.txt", "reC11", "orlib", figures{20, 10, 80, 9467, 945962, 0, 0, 55, 0}},
	{"orlib/flowshop1.txt", "reC13", "orlib", figures{20, 15, 37, 15763, 2406993, 0, 0, 120, 0}},
	{"orlib/flowshop1.txt", "reC15", "orlib", figures{20, 15, 70, 15447, 2384724, 0, 0, 120, 0}},
	{"orlib/flowshop1.txt", "reC17", "orlib", figures{20, 15, 11, 15325, 2269221, 0, 0, 120, 0}},
	{"orlib/flowshop1.txt", "reC19", "orlib", figures{30, 10, 16, 15551, 2277124, 0, 0, 55, 0}},
	{"orlib/flowshop1.txt", "reC21", "orlib", figures{30, 10, 89, 14995, 2262249, 0, 0, 55, 0}},
	{"orlib/flowshop1.txt", "reC23", "orlib", figures{30, 10, 2, 14795, 2279985, 0, 0, 55, 0}},
	{"orlib/flowshop1.txt", "reC25", "orlib", figures{30, 15, 91, 23893, 5398329, 0, 0, 120, 0}},
	{"orlib/flowshop1.txt", "reC27", "orlib", figures{30, 15, 24, 22605, 5130841, 0, 0, 120, 0}},
	{"orlib/flowshop1.txt", "reC29", "orlib", figures{30, 15, 84, 21924, 4905320, 0, 0, 120, 0}},
	{"orlib/flowshop1.txt", "reC31", "orlib", figures{50, 10, 47, 25112, 6253589, 0, 0, 55, 0}},
	{"orlib/flowshop1.txt", "reC33", "orlib", figures{50, 10, 62, 25823, 6415831, 0, 0, 55, 0}},
	{"orlib/flowshop1.txt", "reC35", "orlib", figures{50, 10, 72, 25853, 6407906, 0, 0, 55, 0}},
	{"orlib/flowshop1.txt", "reC37", "orlib", figures{75, 20, 64, 74052, 55166937, 0, 0, 210, 0}},
	{"orlib/flowshop1.txt", "reC39", "orlib", figures{75, 20, 40, 74838, 56425498, 0, 0, 210, 0}},
	{"orlib/flowshop1.txt", "reC41", "orlib", figures{75, 20, 49, 74293, 56477496, 0, 0, 210, 0}},
}

func TestCorpusFigures(t *testing.T) {
	dir, tested := corpus(t), map[string]bool{}
	for _, c := range corpusFigures {
		path := filepath.Join(dir, c.file)
		tested[path] = true
		src := load(t, path, c.instance)
		if got := figuresOf(src.Shop); got != c.want || src.Format != c.format || src.Warnings != nil {
			t.Errorf("%s %s: got %s %v and the warnings %q, want %s %v", c.file, c.instance, src.Format, got, src.Warnings, c.format,
				c.want)
		}
	}
	paths, _ := filepath.Glob(filepath.Join(dir, "*", "*"))
	for _, path := range paths {
		if folder := filepath.Base(filepath.Dir(path)); tested[path] || folder == "tables" || folder == "taillard" ||
			folder == "flexible" {
			continue
		}
		// A file of a kind that has no reader must be refused, and not taken for another kind.
		if _, err := shopfile.Read(path); err == nil {
			t.Errorf("%s has no figures", path)
		}
	}
}

func TestCorpusBuiltOnTaillardHasHisTimes(t *testing.T) {
	numbers := map[string]string{"liefooghe/020_05_01.txt": "1", "liefooghe/050_10_01.txt": "41"}
	numbered := regexp.MustCompile(`_[Tt]a(\d+)`)
	for _, c := range corpusFigures {
		if m := numbered.FindStringSubmatch(c.file); m != nil {
			numbers[c.file] = m[1]
		}
	}
	if len(numbers) != 26 {
		t.Errorf("found %d files", len(numbers))
	}
	for file, number := range numbers {
		got, want := load(t, filepath.Join(corpus(t), file), "").Shop, load(t, "taillard:"+number, "").Shop
		if !slices.EqualFunc(got.Jobs, want.Jobs, func(a, b shop.Job) bool { return reflect.DeepEqual(a.Operations, b.Operations) }) {
			t.Errorf("%s does not have the times of %s", file, want.Name)
		}
	}
}

func TestCorpusCar1ReachesItsOptimum(t *testing.T) {
	s := load(t, filepath.Join(corpus(t), "orlib", "flowshop1.txt"), "car1").Shop
	result, err := flowcast.Solve(context.Background(), s, flowcast.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got := result.Best().Values[objective.Nominal(objective.Makespan)].Value; got != 7038 {
		t.Errorf("got %v", got)
	}
}

func TestCorpusCutShort(t *testing.T) {
	for _, file := range []string{
		"vrf/VFR10_5_1_Gap.txt", "due_dates/DD_Ta010.txt", "liefooghe/020_05_01.txt", "setups/SDST50_ta001.txt", "setups/SDST50_ta021.txt",
		"tardiness/vallada_11.txt", "hybrid/pan_1.txt", "hybrid/instancia_40_5_1.txt", "orlib/flowshop1.txt",
	} {
		data, err := os.ReadFile(filepath.Join(corpus(t), file))
		if err != nil {
			t.Fatal(err)
		}
		text := strings.ReplaceAll(string(data), "\r", "")
		checkCuts(t, text[:min(len(text), 2500)], load(t, filepath.Join(corpus(t), file), "").Format)
	}
}

// The order has the best-known makespan if a matrix's rows are the job before,
// and 1915 if they are the next job.
func TestCorpusSetupsAreTheRightWayRound(t *testing.T) {
	s := load(t, filepath.Join(corpus(t), "setups", "SDST50_ta001.txt"), "").Shop
	order := strings.Fields("9 15 4 11 8 19 7 3 1 16 14 2 13 6 12 17 10 5 18 20")
	result, err := flowcast.Evaluate(context.Background(), s, [][]string{order}, flowcast.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got := result.Best().Values[objective.Nominal(objective.Makespan)].Value; got != 1567 {
		t.Errorf("got %v", got)
	}
}
