// What the C interfaces of CBC and Clp lack: a way to watch a solve and to stop it, and file
// readers that neither print nor throw. Every decision is made on the Rust side.

#include <string>
#include <vector>

#include "CbcEventHandler.hpp"
#include "CbcModel.hpp"
#include "CbcSolver.hpp"
#include "ClpEventHandler.hpp"
#include "CoinLpIO.hpp"
#include "CoinMpsIO.hpp"
#include "OsiClpSolverInterface.hpp"

#define CBC_EXTERN_C
#include "Coin_C_defines.h"

// The values of `Order` and `Ending`, and the layout of `Hooks`, are repeated in ffi.rs.
enum Order { CARRY_ON, WIND_DOWN, ABORT };
enum Ending { OPTIMAL, INFEASIBLE, UNBOUNDED, UNFINISHED };

struct Hooks {
  const void *context;
  int (*order)(const void *context);
  void (*solution)(const void *context, double objective, const double *values, int count);
  void (*bound)(const void *context, double bound);
};

namespace {

class SimplexWatcher : public ClpEventHandler {
public:
  SimplexWatcher(const void *context, int (*order)(const void *))
      : context_(context), order_(order) {}
  ClpEventHandler *clone() const override { return new SimplexWatcher(*this); }

  int event(Event event) override {
    // A look at the clock costs about as much as a pivot of a small LP, so most are skipped.
    const bool looks = event == endOfFactorization || (event == endOfIteration && ++pivots_ % 8 == 0);
    return looks && order_(context_) == ABORT ? 0 : -1;
  }

private:
  const void *context_;
  int (*order_)(const void *);
  unsigned pivots_ = 0;
};

class SearchWatcher : public CbcEventHandler {
public:
  explicit SearchWatcher(const Hooks &hooks) : hooks_(hooks) {}
  CbcEventHandler *clone() const override { return new SearchWatcher(*this); }

  CbcAction event(CbcEvent event) override {
    if (event == beforeSolution1 || event == beforeSolution2)
      return noAction;
    // Heuristics search restricted copies, whose bounds and columns are not the problem's.
    if (!model_->parentModel())
      report(event);
    if (hooks_.order(hooks_.context) == CARRY_ON)
      return noAction;
    // Cut and heuristic loops ignore an event's answer, but they do watch this.
    model_->setMaximumSeconds(0.0);
    return stop;
  }

private:
  void report(CbcEvent event) {
    if ((event == solution || event == heuristicSolution) && model_->bestSolution()) {
      hooks_.solution(hooks_.context, model_->getObjValue(), model_->bestSolution(),
                      model_->getNumCols());
    } else if (event == treeStatus || event == generatedCuts || event == afterHeuristic ||
               event == node) {
      hooks_.bound(hooks_.context, model_->getBestPossibleObjValue());
      // CBC refreshes its bound only when it would print it.
      model_->setPrintFrequency(20);
    }
  }

  Hooks hooks_;
};

OsiClpSolverInterface &solver_of(Cbc_Model *cbc) {
  return dynamic_cast<OsiClpSolverInterface &>(*cbc->model_->solver());
}

void silence(Cbc_Model *cbc) {
  cbc->cbcData->noPrinting_ = true;
  cbc->model_->setLogLevel(0);
  solver_of(cbc).messageHandler()->setLogLevel(-1);
  solver_of(cbc).getModelPtr()->setLogLevel(-1);
}

// OsiClp's own readers print their errors, and drop an LP file's constant.
template <class File>
bool load(OsiClpSolverInterface &solver, const File &file, double sign, double constant) {
  solver.loadProblem(*file.getMatrixByRow(), file.getColLower(), file.getColUpper(), nullptr,
                     file.getRowLower(), file.getRowUpper());
  solver.setDblParam(OsiObjOffset, -sign * constant);
  for (int column = 0; column < file.getNumCols(); ++column) {
    solver.setObjCoeff(column, sign * file.getObjCoefficients()[column]);
    const char kind = file.integerColumns() ? file.integerColumns()[column] : 0;
    if (kind == 1)
      solver.setInteger(column);
    else if (kind != 0)
      return false; // Semi-continuous.
  }
  return true;
}

bool read_lp(OsiClpSolverInterface &solver, const char *path, bool &maximises) {
  CoinLpIO file;
  file.messageHandler()->setLogLevel(-1);
  file.readLp(path, 1e-30);
  maximises = file.wasMaximization();
  // The reader has negated the costs of a maximisation, but not its constant.
  const double constant = maximises ? -file.objectiveOffset() : file.objectiveOffset();
  return file.numberSets() == 0 && load(solver, file, 1.0, constant);
}

bool read_mps(OsiClpSolverInterface &solver, const char *path, bool maximises) {
  CoinMpsIO file;
  file.messageHandler()->setLogLevel(-1);
  int set_count = 0;
  CoinSet **sets = nullptr;
  const int errors = file.readMps(path, "", set_count, sets);
  for (int set = 0; set < set_count; ++set)
    delete sets[set];
  delete[] sets;
  return errors == 0 && set_count == 0 &&
         load(solver, file, maximises ? -1.0 : 1.0, -file.objectiveOffset());
}

} // namespace

// A `Clp_Simplex` starts with a pointer to its model. Its header cannot be included beside CBC's.
extern "C" void fl_clp_watch(ClpSimplex **clp, const void *context, int (*order)(const void *)) {
  const SimplexWatcher watcher(context, order);
  (*clp)->passInEventHandler(&watcher);
}

extern "C" void fl_cbc_watch(Cbc_Model *cbc, const Hooks *hooks) {
  silence(cbc);
  const SearchWatcher search(*hooks);
  cbc->model_->passInEventHandler(&search);
  const SimplexWatcher simplex(hooks->context, hooks->order);
  solver_of(cbc).getModelPtr()->passInEventHandler(&simplex);

  ClpSolve root;
  root.setSolveType(ClpSolve::useDual); // The automatic choice may be a crash that cannot be stopped.
  root.setSpecialOption(2, 1);          // Ctrl-C belongs to the caller.
  solver_of(cbc).setSolveOptions(root);
}

// Reports the last solution, and says how the solve ended.
extern "C" int fl_cbc_conclude(Cbc_Model *cbc, const Hooks *hooks) {
  const CbcModel &model = *cbc->model_;
  const OsiSolverInterface &solver = *model.solver();
  if (solver.getNumIntegers() == 0) {
    if (solver.isProvenOptimal()) {
      hooks->solution(hooks->context, solver.getObjValue(), solver.getColSolution(),
                      solver.getNumCols());
      return OPTIMAL;
    }
    if (solver.isProvenPrimalInfeasible())
      return INFEASIBLE;
    return solver.isProvenDualInfeasible() ? UNBOUNDED : UNFINISHED;
  }
  if (model.bestSolution())
    hooks->solution(hooks->context, model.getObjValue(), model.bestSolution(), model.getNumCols());
  if (model.status() != 0)
    return UNFINISHED;
  if (model.secondaryStatus() == 7)
    return UNBOUNDED;
  return model.bestSolution() ? OPTIMAL : INFEASIBLE;
}

// Loads a file as a minimisation. `maximises` goes in for MPS, and comes out for LP.
extern "C" bool fl_cbc_read(Cbc_Model *cbc, const char *path, bool is_lp, bool *maximises) {
  silence(cbc);
  try {
    OsiClpSolverInterface &solver = solver_of(cbc);
    return is_lp ? read_lp(solver, path, *maximises) : read_mps(solver, path, *maximises);
  } catch (...) {
    return false;
  }
}
