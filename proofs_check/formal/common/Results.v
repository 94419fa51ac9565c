(** From a solution's exact value and a proved bound to the truth of a result. *)
From Exactstoch Require Export common.Rationals.

(** [require test else reason; rest] refuses unless the test passes. The rest is only computed then. *)
Notation "'require' test 'else' reason ; rest" := (if test : bool then rest else Refused reason)
  (at level 200, test at level 100, reason at level 0, right associativity, only parsing).

Lemma required (test : bool) reason rest :
  (require test else reason; rest) = Proved -> test = true /\ rest = Proved.
Proof. now destruct test. Qed.

Definition given {A} (o : option A) : bool := if o then true else false.
Definition if_given {A} (o : option A) (test : A -> bool) : bool :=
  match o with Some a => test a | None => true end.

Definition check_epsilon {S} (r : result S) : bool := qleb 0 (epsilon_of r) && qltb (epsilon_of r) 1.

Definition qmerit (s : sense) (x : Q) : Q := match s with Maximise => x | Minimise => (- x)%Q end.
Lemma Q2R_qmerit s x : Q2R (qmerit s x) = merit s x.
Proof. destruct s; simpl; now to_R. Qed.
#[export] Hint Rewrite Q2R_qmerit : to_R.

Section Check.
Context {S C : Type} (s : sense) (feasible : C -> Prop) (worth : C -> R) (meaning : S -> C).

(** What a problem supplies. The last two take an argument only so that they run when needed. *)
Variables (evaluate : S -> option Q) (check_bound : Q -> bool) (check_empty check_endless : unit -> bool).

Definition check_status (r : result S) : bool :=
  match status_of r, value_of r, bound_of r with
  | Optimal, Some v, Some b => qeqb v b
  | Approximate, Some v, Some b => qleb (qmerit s b - qmerit s v) (epsilon_of r * qabs b)
  | Infeasible, _, _ => check_empty tt
  | Unbounded, _, _ => given (solution_of r) && check_endless tt
  | Undecided, _, _ => true
  | _, _, _ => false
  end.

Definition check_result (r : result S) : verdict :=
  require check_epsilon r else BadEpsilon;
  let exact := match solution_of r with Some x => evaluate x | None => None end in
  require if_given (solution_of r) (fun _ => given exact) else InfeasibleSolution;
  require if_given (value_of r) (fun v => match exact with Some w => qeqb w v | None => false end)
    else WrongValue;
  require check_status r else UnprovedStatus;
  require if_given (bound_of r) check_bound else UnprovedBound;
  Proved.

Hypothesis evaluate_sound : forall x v, evaluate x = Some v -> feasible (meaning x) /\ worth (meaning x) = v.
Hypothesis bound_sound :
  forall b, check_bound b = true -> forall c, feasible c -> merit s (worth c) <= merit s b.
Hypothesis empty_sound : check_empty tt = true -> forall c, ~ feasible c.
Hypothesis endless_sound :
  check_endless tt = true -> forall c M, feasible c -> exists c', feasible c' /\ M < merit s (worth c').

Theorem check_result_sound r : check_result r = Proved -> true_result s feasible worth meaning r.
Proof.
  intros [Epsilon [Solution [Value [Status [Bound _]%required]%required]%required]%required]%required.
  assert (Feasible : forall x, solution_of r = Some x -> feasible (meaning x)).
  { intros x Given. rewrite Given in Solution. simpl in Solution.
    destruct (evaluate x) eqn:Exact; [|discriminate]. now apply evaluate_sound in Exact. }
  split; [unfold check_epsilon in Epsilon; now to_R|]. split; [exact Feasible|]. split; [|split].
  - intros v Given. rewrite Given in Value. destruct (solution_of r) as [x|]; [|discriminate].
    simpl in Value. destruct (evaluate x) eqn:Exact; [|discriminate].
    exists x. apply evaluate_sound in Exact as [_ ->]. now to_R.
  - intros b Given. rewrite Given in Bound. now apply bound_sound.
  - unfold check_status in Status. clear Solution Value Bound. destruct (status_of r); try easy; auto.
    1, 2: destruct (value_of r), (bound_of r); try discriminate; now to_R.
    destruct (solution_of r); [|discriminate]. eauto.
Qed.

End Check.

(** The problems on random variables always have an optimum, and a result must enclose it. *)
Definition check_maximum {S} (evaluate : S -> option Q) (check_bound : Q -> bool) (r : result S) : verdict :=
  require given (value_of r) && given (bound_of r) else UnprovedStatus;
  check_result Maximise evaluate check_bound (fun _ => false) (fun _ => false) r.

Theorem check_maximum_sound {S C} (feasible : C -> Prop) (worth : C -> R) (meaning : S -> C)
    evaluate check_bound r :
  (forall x (v : Q), evaluate x = Some v -> feasible (meaning x) /\ worth (meaning x) = v) ->
  (forall b : Q, check_bound b = true -> forall c, feasible c -> worth c <= b) ->
  check_maximum evaluate check_bound r = Proved -> true_result Maximise feasible worth meaning r.
Proof. intros Evaluate Bound [_ H]%required. revert H. now apply check_result_sound. Qed.
