// Times the loops of the plain annealer on a given plan, for the suite rules. Build it with that program's source:
//
//   g++ -O3 -march=native -std=c++17 -include rules.cpp annealer_loops.cpp -o annealer-loops
//
// Run it as the annealer, with no moves. Once that has read the shop and ended, this reads from standard input
// the seconds, the scenarios, the cv, the rule and each stage's jobs. It prints the plan's value and 10^9 cells a second.
#include <chrono>
#include <iostream>

static struct Timer {
  ~Timer() {
    double seconds, cv, result = 0, took = 0, cells = 0;
    int scenarios;
    string rule;
    cin >> seconds >> scenarios >> cv >> rule;
    Plan plan(m, {rule == "strict" ? Strict : Priority, vector<int>(n)});
    for (List& list : plan)
      for (int& job : list.jobs) cin >> job, job--;
    Bank bank = draw(scenarios / Lanes, cv);
    for (auto began = chrono::steady_clock::now(); took < seconds; cells += double(scenarios) * n * m) {
      result = value(plan, bank, 0, bank.size());
      took = chrono::duration<double>(chrono::steady_clock::now() - began).count();
    }
    printf("loops %f %f\n", result, cells / took / 1e9);
  }
} timer;
