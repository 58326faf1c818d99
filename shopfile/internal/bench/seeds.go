package bench

import (
	"fmt"

	"github.com/flowcast/flowcast/shop"
)

// TaillardCount is the number of shops in E. Taillard, "Benchmarks for basic
// scheduling problems", European Journal of Operational Research 64 (1993).
const TaillardCount = 120

type tenSeeds [10]int64

// taillardSets lists the shops in their published order, ten of each size.
var taillardSets = [TaillardCount / 10]struct {
	jobs, stages int
	seeds        tenSeeds
}{
	{20, 5, tenSeeds{873654221, 379008056, 1866992158, 216771124, 495070989, 402959317, 1369363414, 2021925980, 573109518, 88325120}},
	{20, 10, tenSeeds{587595453, 1401007982, 873136276, 268827376, 1634173168, 691823909, 73807235, 1273398721, 2065119309, 1672900551}},
	{20, 20, tenSeeds{479340445, 268827376, 1958948863, 918272953, 555010963, 2010851491, 1519833303, 1748670931, 1923497586, 1829909967}},
	{50, 5, tenSeeds{1328042058, 200382020, 496319842, 1203030903, 1730708564, 450926852, 1303135678, 1273398721, 587288402, 248421594}},
	{50, 10, tenSeeds{1958948863, 575633267, 655816003, 1977864101, 93805469, 1803345551, 49612559, 1899802599, 2013025619, 578962478}},
	{50, 20, tenSeeds{1539989115, 691823909, 655816003, 1315102446, 1949668355, 1923497586, 1805594913, 1861070898, 715643788, 464843328}},
	{100, 5, tenSeeds{896678084, 1179439976, 1122278347, 416756875, 267829958, 1835213917, 1328833962, 1418570761, 161033112, 304212574}},
	{100, 10, tenSeeds{1539989115, 655816003, 960914243, 1915696806, 2013025619, 1168140026, 1923497586, 167698528, 1528387973,
		993794175}},
	{100, 20, tenSeeds{450926852, 1462772409, 1021685265, 83696007, 508154254, 1861070898, 26482542, 444956424, 2115448041, 118254244}},
	{200, 10, tenSeeds{471503978, 1215892992, 135346136, 1602504050, 160037322, 551454346, 519485142, 383947510, 1968171878, 540872513}},
	{200, 20, tenSeeds{2013025619, 475051709, 914834335, 810642687, 1019331795, 2056065863, 1342855162, 1325809384, 1988803007,
		765656702}},
	{500, 20, tenSeeds{1368624604, 450181436, 1927888393, 1759567256, 606425239, 19268348, 1298201670, 2041736264, 379756761, 28837162}},
}

// Taillard makes shop n, from 1 to TaillardCount, from its seed.
func Taillard(n int) *shop.Shop {
	const modulus = 1<<31 - 1
	set := taillardSets[(n-1)/10]
	s := blank(set.jobs, set.stages)
	s.Name = taillardName(n)
	state := set.seeds[(n-1)%10]
	for k := range s.Stages {
		for j := range s.Jobs {
			state = 16807 * state % modulus
			s.Jobs[j].Operations[k].Mean = float64(1 + 99*state/modulus)
		}
	}
	return s
}

func taillardName(n int) string { return fmt.Sprintf("ta%03d", n) }

func blank(jobs, stages int) *shop.Shop {
	s := &shop.Shop{Jobs: make([]shop.Job, jobs), Stages: make([]shop.Stage, stages)}
	for j := range s.Jobs {
		s.Jobs[j].Operations = make([]shop.Operation, stages)
	}
	return s
}
