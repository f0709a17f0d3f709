"""Each method as pseudocode and formulas, and where it departs from the printed algorithm."""

from dataclasses import dataclass

from moco_core.model.steps import BoxShrunk, Constrained, Ranked, WeightedSum
from moco_core.teaching.panels import Row, Table
from moco_core.teaching.walkthroughs.frame import Moment


@dataclass(frozen=True)
class Algorithm:
    """A line of ``code`` is its text, then a bar and the events at which it is the current line.

    ``formulas`` maps a caption to LaTeX.
    """

    code: str
    formulas: dict[str, str]
    departures: tuple[str, ...]

    def listing(self, moment: Moment | None = None) -> Table:
        now, rows = _events(moment) if moment else set(), []
        for number, line in enumerate(self.code.strip("\n").splitlines(), 1):
            text, _, events = line.partition(" | ")
            cells = [str(number), text.replace("  ", "\N{EM SPACE}")]
            rows.append(Row(cells, is_current=bool(now & set(events.split(", ")))))
        return Table((), rows)


def _events(moment: Moment) -> set[str]:
    """The kind of the step, what came of it, and ``last`` if no more of its kind follow at once."""
    if moment.is_last:
        return {"answer"} if moment.recording.status == "complete" else set()
    step, following = moment.frame.step, moment.frames[moment.index + 1].step
    kind = type(step).__name__
    events = {kind, f"last {kind}"} if type(following) is not type(step) else {kind}
    if isinstance(step, WeightedSum):
        is_level = len(set(moment.recording.outcomes_of(step.solution.values))) == 1
        ends_search = is_level and moment.recording.result.concept != "pareto"
        events.add("level" if ends_search else "below" if step.below_line else "edge")
    elif isinstance(step, Ranked | Constrained):
        events.add(step.verdict)
    elif isinstance(step, BoxShrunk):
        events |= {told.reason for told in moment.new_steps if isinstance(told, BoxShrunk)}
    return events


_WEIGHTS = r"\lambda_1 = f_2(a) - f_2(b), \qquad \lambda_2 = f_1(b) - f_1(a)"
_SORTED = r"\operatorname*{lex\,min}_{x \in X}\ \Theta(x), \quad \Theta_1(x) \ge \dots \ge \Theta_m(x)"

TWO_PHASE = Algorithm(
    """
a, b ← the best in f₁, the best in f₂ | Extreme
unless the halving line parts them: go to 11
repeat: c ← the best under the λ that ties a, b | WeightedSum
  if c is on the halving line: go to 11 | level
  if c scores as a does: leave the loop | edge
  c replaces whichever is on its side | below
the best so far spans a triangle | Triangle
for each x, ranked by its score under λ: | Ranked
  if x is better: keep it, shrink the triangle | better
  if x is past the stopping line: leave | last Ranked
return the best | answer
""",
    {
        "The problem": r"\min_{x \in X}\ g(x), \qquad g(x) = \max\{f_1(x),\ f_2(x)\}",
        "The weights under which a and b tie": _WEIGHTS,
        "The Lagrangian bound, for any weights": (
            r"\min_{x \in X} g(x) \ \ge\ \min_{x \in X} \frac{\lambda_1 f_1(x) + \lambda_2 f_2(x)}"
            r"{\lambda_1 + \lambda_2}"
        ),
        "The ranking stops at the K-th best, for whole values, once": (
            r"\lambda_1 f_1(x^K) + \lambda_2 f_2(x^K) > (\lambda_1 + \lambda_2)\,(g(x^*) - 1)"
        ),
    },
    (
        "The printed stopping test compares a score with g itself. That holds only if the weights add up to "
        "1, so we scale it. We also stop one unit earlier, since only a better value is of use.",
        "Phase 1 ends when the new point scores no better, not when it is one of the two: a third point "
        "may tie with them.",
        "The ranking starts at 1, not at 3. With ties, the first two need not be a and b.",
        "Ties on the worst value go to the better other value, or the answer could be dominated.",
        "The triangle's corner follows the best solution. That keeps it inside the smaller triangle of "
        "Remark 1, with no step of its own.",
        "Section 4 finds the Lagrangian dual at an end of the front. It is where the hull crosses the "
        "halving line, so we use it as the lower bound.",
    ),
)
TWO_PHASE_FRONT = Algorithm(
    """
a, b ← the best in f₁, the best in f₂ | Extreme
for each open gap (a, b), from the left:
  c ← the best under the λ that ties a, b | WeightedSum
  if c scores better: open (a, c) and (c, b) | below
  else (a, b) is an edge of the hull | edge
for the triangle behind each edge: | Triangle
  for each x, ranked by the edge's λ: | Ranked
    if x is inside and undominated: keep it | new
    if x is past the stopping line: leave | last Ranked
return all points kept | answer
""",
    {
        "The weights under which a and b tie": _WEIGHTS,
        "Phase 1 solves": r"\min_{x \in X}\ \lambda_1 f_1(x) + \lambda_2 f_2(x)",
        "With neighbours p and q found in a triangle, and whole values, the stopping line is at": (
            r"\max_{(p,\,q)}\ \lambda_1 \bigl(f_1(q) - 1\bigr) + \lambda_2 \bigl(f_2(p) - 1\bigr)"
        ),
    },
    (
        "The paper searches one triangle, for max-ordering. This is the older two-phase method that it "
        "builds on: it searches them all, with the same ranking.",
        "The stopping line moves in as points are found, because each one dominates a part of the triangle.",
    ),
)
SUM_BOTTLENECK = Algorithm(
    """
threshold ← none
repeat:
  x ← the least sum within the threshold | Constrained
  if there is none: leave | infeasible
  keep x if its sorted outcomes are the best yet | solved
  if its sum is past the best worst outcome: leave | last Constrained
  threshold ← just below the bottleneck of x
return the best | answer
""",
    {
        "The objectives": r"f_1(x) = \sum_{e \in x} w_1(e), \qquad f_2(x) = \max_{e \in x} w_2(e)",
        "The problem: the values, sorted worst first": _SORTED,
        "Each round solves": r"\min\ \{ f_1(x) : x \in X,\ w_2(e) \le \tau \text{ for all } e \in x \}",
    },
    (
        "Algorithm 1 compares maxima only, and returns the last solution with the best one. It can then "
        "give (8, 7) where (8, 5) exists. We compare the whole sorted vectors.",
        "It stops at the first rise of the maximum. We stop when the sum alone is past the best maximum, "
        "which no tighter threshold can undo.",
        "It lowers the threshold one value at a time. We go below the bottleneck just found, since the "
        "values between give the same sum.",
        "We also stop when the threshold leaves no solution.",
    ),
)
RESTRICTED_BOTTLENECK = Algorithm(
    """
tuples ← the empty one
for each place k, from the worst:
  for each tuple: hold its objectives to Θ₁ … Θₖ₋₁, and minimise the worst of the rest | Restricted
  Θₖ ← the least of these minima | PlacesFixed
  prune the tuples that miss Θₖ | PlacesFixed
  grow the others by each free objective
return a solution of the last round | answer
""",
    {
        "The problem: the values, sorted worst first": _SORTED,
        "A tuple's subproblem": (
            r"\min_{x \in X}\ \max_{q \notin \{i_1, \dots, i_k\}} f_q(x) \quad \text{s.t. } "
            r"f_{i_j}(x) \le \Theta_j"
        ),
        "It is one bottleneck problem, over the elements that keep the limits (Proposition 6)": (
            r"w'(e) = \max_{q \notin \{i_1, \dots, i_k\}} w_q(e)"
        ),
    },
    (
        "Algorithm 2 goes through every tuple and tests its parent. We grow only the tuples that stayed, "
        "which meets the same ones.",
        "Tuples that set the same limits are solved once, as in the paper's Table 2.",
        "The outcomes may be weighted and scaled. The paper's are the raw values.",
    ),
)
THRESHOLD = Algorithm(
    """
waiting ← the case with no limits
take the loosest waiting case: | Constrained
  if an earlier answer covers it: skip | skipped
  else x ← the best within its limits | solved
  if there is none, all tighter cases fail too | infeasible
  for each bottleneck: a case just below x's value waits | solved
return the undominated answers | answer
""",
    {
        "One case, with a threshold on each bottleneck": (
            r"\min\ \{ f(x) : x \in X,\ b_i(x) \le \tau_i \text{ for } i = 1, \dots, p \}"
        ),
        "Its answer holds for all these thresholds too (Lemma 3.2)": r"b_i(x^*) \le \tau'_i \le \tau_i",
        "A threshold on a k-max is a count (Theorem 3.7)": r"|\{ e \in x : c(e) > \tau \}| \le k - 1",
    },
    (
        "Algorithm 1 ticks off a matrix with one cell for each case. We keep only the answers and the "
        "limits that gave them, since the matrix can be far too large to hold.",
        "It takes the cases in dictionary order. We take the loosest first, so the counts can differ.",
        "The paper assumes that every solution has k elements or more. One with fewer is given a value "
        "here too.",
    ),
)
ORDERED_OUTCOMES = Algorithm(
    """
for k = 1 … m:
  add the level tₖ and the excesses over it | PlacesFixed
  minimise the total of the k worst outcomes | PlacesFixed
  keep that total from now on | PlacesFixed
return the last solution | answer
""",
    {
        "The problem: the outcomes, sorted worst first": _SORTED,
        "The total of the k worst needs no binary variable": (
            r"\sum_{i=1}^{k} \Theta_i(x) = \min_{t}\ k\,t + \sum_{j=1}^{m} \max\{0,\ y_j - t\}"
        ),
    },
    (
        "Model (5) states all m criteria at once. We add each one's variables when its turn comes, and fix "
        "its level afterwards, which keeps the programs small.",
        "In the location model (8), a client may use site i only if site i is open. The printed index is j.",
    ),
)
ORDERED_VALUES = Algorithm(
    """
x ← a solution with the least worst outcome
while a place is open:
  v ← the outcome of x at the first open place | PlacesFixed
  x ← the fewest outcomes at v or worse | PlacesFixed
  keep that count, and fix those places | PlacesFixed
return x | answer
""",
    {
        "The values that an outcome can take": r"v_1 > v_2 > \dots > v_r",
        "Few outcomes at each of them or worse, in turn: model (6)": (
            r"\operatorname*{lex\,min}_{x \in X}\ (\bar h_1, \dots, \bar h_{r-1}), \quad "
            r"\bar h_k = |\{ j : y_j \ge v_k \}|"
        ),
        "Model (7) has the same optima, by the excess": (r"\hat h_k = \sum_{j=1}^{m} \max\{0,\ y_j - v_k\}"),
    },
    (
        "We minimise the counts of model (6), not the excesses of model (7). The paper avoids their binary "
        "variables, which the solver that we use handles well.",
        "Model (7) solves one program for each attainable value, and is wrong if one is left out. We read "
        "the next value off the best solution so far, so values that it does not take cost nothing.",
        "In the location model (8), a client may use site i only if site i is open. The printed index is j.",
    ),
)
SHRINKING_BOUNDS = Algorithm(
    """
step 0: optimise each objective | Extreme
  best ← the best of these; low ← the ideal point | start
step 1: high ← as far as can still beat best | inversion
step 2: low ← the LP minima in the box; back to 1 while low moves | relaxation
step 3: find the box's front, less the last objective | Constrained
  on a better point: best ← it; back to 1 | better solution
  else lower the last limit; back to 1 | generation
once the box is empty: return best | answer
""",
    {
        "The problem, for a rising G": r"\min_{x \in X}\ G\bigl(f_1(x), \dots, f_k(x)\bigr)",
        "Step 1 inverts the utility": (
            r"u_i = \max\ \{ z : G(l_1, \dots, l_{i-1}, z, l_{i+1}, \dots, l_k) < G^{\text{best}} \}"
        ),
        "Step 2 relaxes the solutions to fractions": (
            r"l_i = \bigl\lceil \min\ \{ f_i(x) : x \in X^{\text{LP}},\ f(x) \le u \} \bigr\rceil"
        ),
    },
    (
        "An answer is reused while it holds. On the paper's example its 4th and 6th integer programs find "
        "points that are known already, so we solve 6 where it has 8. The whole front takes 31, not 56.",
        "Step 1 keeps only what is strictly better than the best, which can gain one unit.",
        "Steps 1 and 2 alternate 12 times at most before step 3. With fine decimals they would creep on.",
        "An LP solution that happens to be whole is not tried as a candidate. LP bounds are proved in "
        "integers before they are used.",
        "In the paper's Table 1, the last cost in c1 must be 13, not 12, to give its Table 2.",
    ),
)
RECURSIVE = Algorithm(
    """
front(k, limits):
  if k = 1: reuse an answer that still holds, | skipped
    or find the lexicographic optimum | solved, infeasible
  else repeat:
    found ← front(k − 1, limits)
    if it is empty: leave | infeasible
    limit on fₖ ← just below the worst fₖ found | solved, skipped
return front(all objectives, no limits) | answer
""",
    {
        "Every subproblem is an epsilon-constraint problem": (
            r"\operatorname*{lex\,min}\ \{ (f_1(x), \dots, f_k(x)) : x \in X,\ f_q(x) \le \varepsilon_q \}"
        ),
        "With whole values, the next limit is": r"\varepsilon_k = \max_{x \text{ found}} f_k(x) - 1",
    },
    (
        "The paper takes this recursion from Özlen and Azizoğlu, who fold the objectives into one with tiny "
        "multipliers. We optimise them in turn, which needs no such small numbers.",
        "An answer is reused for all limits between its own values and those that gave it.",
    ),
)
PAIRS = Algorithm(
    """
for each pair of objectives:
  find the least worst outcome of the two | PairSolved
  look at what it left out | PairSolved
solve all the objectives at once, and compare | answer
""",
    {
        "A pair gives only a lower bound": (
            r"\min_{x \in X} \max\{f_p(x), f_q(x)\} \ \le\ \min_{x \in X} \max_{i} f_i(x)"
        ),
    },
    (
        "The paper gives no method for three objectives. Its Example 1 shows why the pairs are none.",
        "The winners of a pair are read off the whole front, so those that are dominated are left out.",
    ),
)
