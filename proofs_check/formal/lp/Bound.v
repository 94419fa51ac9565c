(** The rule "bound". For any multipliers y, c.x = y.(Ax) + (c - yA).x, and each term on the right
    is greatest at one end of its range. *)
From Exactstoch Require Export lp.Point.

Definition free : range := {| lower := None; upper := None |}.

Lemma within_free x : within free x.
Proof. now split. Qed.

(** The greatest value of a form on a box, or [None] if it needs a bound that is missing. *)
Fixpoint greatest (range_of : nat -> range) (f : form) : option Q :=
  match f with
  | [] => Some 0%Q
  | (j, c) :: rest =>
      let side :=
        if qltb 0 c then upper (range_of j) else if qltb c 0 then lower (range_of j) else Some 0%Q in
      match side, greatest range_of rest with
      | Some b, Some others => Some (qadd (qmul c b) others)
      | _, _ => None
      end
  end.

Lemma greatest_sound range_of x f : (forall j, within (range_of j) (x j)) ->
  forall b, greatest range_of f = Some b -> dot f x <= b.
Proof.
  intros Box. unfold dot. induction f as [|[j c] f IH]; simpl; intros b; [intros [= <-]; to_R; lra|].
  destruct (if qltb 0 c then _ else _) as [side|] eqn:Side; [|discriminate].
  destruct (greatest range_of f) as [others|]; intros [= <-].
  specialize (IH _ eq_refl). to_R. enough (c * x j <= c * side) by lra.
  destruct (Box j) as [Lower Upper], (qltb_spec 0 c); [|destruct (qltb_spec c 0)]; rewrite Q2R_0 in *.
  - apply Upper in Side. nra.
  - apply Lower in Side. nra.
  - replace (Q2R c) with 0 by lra. lra.
Qed.

(** A number that c.x does not exceed at any feasible x. The multipliers are a form over the rows. *)
Definition dual_bound (p : program) (c y : form) : option Q :=
  let row := get_or ([], free) (table_of (rows p)) in
  let reduced := total (c :: map (fun '(i, factor) => scale (- factor) (fst (row i))) y) in
  match greatest (fun i => snd (row i)) y, greatest (get_or free (table_of (columns p))) reduced with
  | Some of_rows, Some of_columns => Some (qadd of_rows of_columns)
  | _, _ => None
  end.

Lemma within_column p rise x j : satisfies p rise x -> within (get_or free (table_of (columns p)) j) (x j).
Proof.
  intros [Columns _]. unfold get_or. rewrite get_table.
  destruct (nth_error _ j) eqn:Column; auto using within_free.
Qed.

Lemma within_row p rise x i : satisfies p rise x ->
  let row := get_or ([], free) (table_of (rows p)) i in within (snd row) (dot (fst row) x - rise i).
Proof.
  intros [_ Rows]. unfold get_or. rewrite get_table.
  destruct (nth_error _ i) as [[f b]|] eqn:Row; simpl; auto using within_free.
Qed.

Theorem dual_bound_sound p c y b rise x :
  dual_bound p c y = Some b -> satisfies p rise x -> dot c x <= b + dot y rise.
Proof.
  unfold dual_bound. intros H Feasible.
  destruct (greatest _ y) as [of_rows|] eqn:Rows; [|discriminate].
  destruct (greatest _ (total _)) as [of_columns|] eqn:Columns; [|discriminate]. injection H as <-.
  apply (greatest_sound _ _ _ (fun i => within_row p rise x i Feasible)) in Rows.
  apply (greatest_sound _ _ _ (fun j => within_column p rise x j Feasible)) in Columns.
  rewrite dot_total in Columns. cbn [sum] in Columns. set (row := get_or ([], free) (table_of (rows p))) in *.
  assert (Identity : sum (fun f => dot f x) (map (fun '(i, factor) => scale (- factor) (fst (row i))) y)
                     + dot y (fun i => dot (fst (row i)) x - rise i) + dot y rise = 0).
  { clear. induction y as [|[i factor] y IH]; simpl; [unfold dot; simpl; lra|].
    rewrite dot_scale. to_R. unfold dot in *. simpl. lra. }
  to_R. lra.
Qed.

(** The multipliers are those of the objective to maximise, which is negated for [Minimise]. *)
Definition gains (p : program) (f : form) : form := scale (qmerit (sense_of p) 1) f.

Lemma dot_gains p f x : dot (gains p f) x = merit (sense_of p) (dot f x).
Proof. unfold gains. rewrite dot_scale. to_R. destruct (sense_of p); simpl; ring. Qed.

Definition check_bound (p : program) (y : form) (b : Q) : bool :=
  match dual_bound p (gains p (objective p)) y with
  | Some proved => qleb proved (qmerit (sense_of p) (qsub b (offset p)))
  | None => false
  end.

Theorem check_bound_sound p y b rise x : check_bound p y b = true -> satisfies p rise x ->
  merit (sense_of p) (objective_at p x) <= merit (sense_of p) b + dot y rise.
Proof.
  unfold check_bound, objective_at. destruct (dual_bound _ _ _) eqn:Bound; [|discriminate]. intros H Feasible.
  apply (dual_bound_sound _ _ _ _ rise x) in Bound; auto. rewrite dot_gains in Bound.
  to_R. destruct (sense_of p); simpl in *; lra.
Qed.

Lemma dot_zero f : dot f (fun _ => 0) = 0.
Proof. unfold dot. induction f; simpl; lra. Qed.
