(** The recursion of docs/certificates/multi.md, over the variables to come and the units left. *)
From Exactstoch Require Export terms.Sets.

(** * Each item with the others *)

Lemma each_splits {A} (l : list A) : forall a rest, In (a, rest) (each_with_rest l) ->
  Permutation l (a :: rest).
Proof.
  induction l as [|b l IH]; [easy|]. intros a rest [[= <- <-]|([c others] & [= <- <-] & Split%IH)%in_map_iff];
    [easy|].
  rewrite Split. apply perm_swap.
Qed.

Lemma each_after {A B} (f : A -> list A -> B) a l :
  map (fun '(b, rest) => f b rest) (each_with_rest (a :: l)) =
  f a l :: map (fun '(b, rest) => f b (a :: rest)) (each_with_rest l).
Proof. simpl. rewrite map_map. f_equal. apply map_ext. now intros []. Qed.

Lemma each_item {A B} (f : A -> B) l : map (fun '(a, _) => f a) (each_with_rest l) = map f l.
Proof. induction l as [|a l IH]; [reflexivity|]. now rewrite (each_after (fun a _ => f a)), IH. Qed.

Lemma each_renamed {A B} (name : A -> A) l : forall f : A -> list A -> B,
  map (fun '(a, rest) => f a rest) (each_with_rest (map name l)) =
    map (fun '(a, rest) => f (name a) (map name rest)) (each_with_rest l).
Proof. induction l as [|a l IH]; intros f; [reflexivity|]. cbn [map]. now rewrite !each_after, IH. Qed.

Lemma each_perm {A B} (l l' : list A) : Permutation l l' -> forall f : A -> list A -> B,
  (forall a r r', Permutation r r' -> f a r = f a r') ->
  Permutation (map (fun '(a, rest) => f a rest) (each_with_rest l))
    (map (fun '(a, rest) => f a rest) (each_with_rest l')).
Proof.
  induction 1 as [|a l l' Same IH|a b l|? ? ? _ IH _ IH']; intros f Any; [easy|..|now rewrite IH, IH'].
  - rewrite !each_after, (Any a l l'), IH; auto.
  - rewrite !each_after. erewrite map_ext; [apply perm_swap|]. intros []. apply Any, perm_swap.
Qed.

(** * The look that comes next: the first, one at random, or the best *)

Definition maximum (l : list R) : R := fold_right Rmax (hd 0 l) l.

Lemma maximum_spec l : (forall x, In x l -> x <= maximum l) /\ (l <> [] -> In (maximum l) l).
Proof.
  unfold maximum. enough (H : forall d, (forall x, In x l -> x <= fold_right Rmax d l) /\
    In (fold_right Rmax d l) (d :: l)).
  { destruct (H (hd 0 l)) as [Above [Head|]]; split; auto. rewrite <- Head. destruct l; simpl; auto. }
  intros d. induction l as [|y l [Above Among]]; simpl in *; [tauto|].
  split; [intros x [->|?%Above]; by_cases|].
  apply Rmax_case; tauto.
Qed.

Lemma maximum_same l l' : (forall x, In x l <-> In x l') -> maximum l = maximum l'.
Proof.
  intros Same. destruct l as [|a l], l' as [|b l'];
    [easy|now destruct (proj2 (Same b)); left|now destruct (proj1 (Same a)); left|].
  apply Rle_antisym; apply maximum_spec, Same; now apply maximum_spec.
Qed.

Definition best_next (a : arrival) (looks : list R) : R := match a with AsChosen => maximum looks | _ =>
  next_look a 0 looks end.

Lemma best_next_perm a l l' : a <> AsListed -> Permutation l l' -> best_next a l = best_next a l'.
Proof.
  intros Unlisted Same. destruct a; [easy|simpl; now rewrite (sum_perm _ _ _ Same), Same|].
  apply maximum_same. intros. now rewrite Same.
Qed.

Lemma next_look_at_most {A} a pick (f : A -> R) l c : l <> [] -> (forall x, In x l -> f x <= c) ->
  next_look a pick (map f l) <= c.
Proof.
  intros Some Each. assert (First : hd 0 (map f l) <= c) by (destruct l; simpl in *; auto; easy).
  destruct a; simpl; [assumption|..].
  - apply sum_le in Each. rewrite sum_const in Each. rewrite sum_map, map_length.
    assert (0 < INR (length l)) by (apply lt_0_INR; destruct l; simpl; easy || lia).
    apply Rmult_le_reg_r with (INR (length l)); [|field_simplify]; auto; lra.
  - destruct (nth_in_or_default pick (map f l) (hd 0 (map f l))) as [(x & <- & ?)%in_map_iff| ->]; auto.
Qed.

Lemma next_look_le {A} a a' pick (f g : A -> R) l : l <> [] -> a' = a \/ a' = AsChosen ->
  (forall x, In x l -> f x <= g x) ->
  next_look a pick (map f l) <= best_next a' (map g l).
Proof.
  intros Some Freer Each. assert (Chosen : next_look a pick (map f l) <= maximum (map g l)).
  { apply next_look_at_most; [assumption|]. intros x Member.
    eapply Rle_trans; [now apply Each|now apply maximum_spec, in_map]. }
  destruct Freer as [->| ->]; [destruct a|]; try assumption; simpl; [destruct l; simpl in *; auto; easy|].
  rewrite !sum_map, !map_length. apply Rmult_le_compat_r; [|now apply sum_le].
  left. apply Rinv_0_lt_compat, lt_0_INR. destruct l; simpl; easy || lia.
Qed.

Lemma lead_next_look {A} t origin m a pick (f : A -> R) l : l <> [] ->
  lead t origin m (next_look a pick (map f l)) = next_look a pick (map (fun x => lead t origin m (f x)) l).
Proof.
  intros Some. destruct a; simpl;
    [now destruct l| |rewrite <- (map_map f), <- (map_nth (lead t origin m)); now destruct l].
  rewrite !sum_map, !map_length. unfold Rdiv. rewrite !(Rmult_comm _ (/ _)), <- !sum_scale. apply lead_mean.
  rewrite sum_const. apply Rinv_r, not_0_INR. now destruct l.
Qed.

(** * The recursion *)

(** [look i spare a b]: the worth of seeing variable i with spare + 1 units, if a comes after taking and b
    after passing. *)
Definition looks (look : nat -> nat -> R -> R -> R) (later : list nat -> nat ->
  R) (l : list nat) (spare : nat) : list R :=
  map (fun '(i, rest) => look i spare (later rest spare) (later rest (S spare))) (each_with_rest l).

Fixpoint worth_by look (a : arrival) (count : nat) (l : list nat) (units : nat) : R :=
  match count, units with S fewer, S spare =>
    best_next a (looks look (worth_by look a fewer) l spare) | _, _ => 0 end.

Lemma worth_perm look a count : a <> AsListed -> forall l l' u, Permutation l l' ->
  worth_by look a count l u = worth_by look a count l' u.
Proof.
  intros Unlisted. induction count as [|count IH]; intros l l' [|u] Same; try easy.
  apply best_next_perm, each_perm; auto.
  intros. f_equal; auto.
Qed.

Lemma worth_renamed look a name count : (forall i, look (name i) = look i) ->
  forall l u, worth_by look a count (map name l) u = worth_by look a count l u.
Proof.
  intros Alike. induction count as [|count IH]; intros l [|u]; try easy. cbn [worth_by]. f_equal.
  unfold looks.
  rewrite each_renamed. apply map_ext. intros []. now rewrite Alike, !IH.
Qed.

Definition coming (n count : nat) (l : list nat) : Prop := length l = count /\ Forall (fun i => i < n)%nat l.

Lemma coming_next n count l : coming n (S count) l ->
  each_with_rest l <> [] /\ forall i rest, In (i, rest) (each_with_rest l) ->
    (i < n)%nat /\ coming n count rest.
Proof.
  intros [Length Known]. split; [now destruct l|]. intros i rest Split%each_splits.
  rewrite Split in Length, Known.
  apply Forall_cons_iff in Known as []. now injection Length.
Qed.

Lemma worth_ext look look' a n count : (forall i, (i < n)%nat ->
  forall spare x y, look i spare x y = look' i spare x y) ->
  forall l u, coming n count l -> worth_by look a count l u = worth_by look' a count l u.
Proof.
  intros Same. induction count as [|count IH]; intros l [|u]; try easy. intros [_ Next]%coming_next.
  cbn [worth_by]. f_equal.
  apply map_ext_in. intros [i rest] []%Next. now rewrite Same, !IH.
Qed.

Lemma coming_all n : coming n n (seq 0 n).
Proof. split; [apply seq_length|]. apply Forall_forall. intros ? ?%in_seq. lia. Qed.

(** * The best rule, and the prophet *)

Definition best_look (Ys : list law) (i _ : nat) (a b : R) : R := E (nth i Ys []) (fun y => Rmax (y + a) b).

Lemma units_to_spare Ys a count : forall l u, (count <= u)%nat ->
  worth_by (best_look Ys) a count l (S u) = worth_by (best_look Ys) a count l u.
Proof.
  induction count as [|count IH]; intros l [|u] Enough; try easy. cbn [worth_by]. f_equal. apply map_ext.
  intros [].
  now rewrite (IH _ (S u)), (IH _ u) by lia.
Qed.

Theorem below_prophet Ys a count : Forall is_law Ys -> forall l u, coming (length Ys) count l ->
  worth_by (best_look Ys) a count l u <= expected_top u (map (fun i => nth i Ys []) l).
Proof.
  intros Laws. assert (Among : forall c l, coming (length Ys) c l ->
    Forall is_law (map (fun i => nth i Ys []) l)).
  { intros c l [_ Known]. apply Forall_map. revert Known. apply Forall_impl. auto using nth_is_law. }
  induction count as [|count IH]; intros l u Coming;
    [destruct Coming as [->%length_zero_iff_nil _]; apply Rle_refl|].
  destruct u as [|u]; [rewrite expected_top_0 by eauto; apply Rle_refl|].
  apply coming_next in Coming as [Some Next].
  assert (Each : forall x, In x (each_with_rest l) -> (let '(i, rest) := x in
    best_look Ys i u (worth_by (best_look Ys) a count rest u) (worth_by (best_look Ys) a count rest (S u))) <=
      expected_top (S u) (map (fun i => nth i Ys []) l)).
  { intros [i rest] Split. destruct (Next _ _ Split) as [Known Rest].
    rewrite (expected_top_perm _ _ _ (Permutation_map _ (each_splits _ _ _ Split))).
    apply E_mono; [now apply nth_is_law|]. intros y. pose proof (Among _ _ Rest) as Later. apply Rmax_lub.
    - eapply Rle_trans; [apply Rplus_le_compat_l, IH, Rest|]. unfold expected_top.
      rewrite <- (expectation_const _ y Later) at 1.
      rewrite <- expectation_plus. apply expectation_le; [assumption|]. intros. apply Rmax_l.
    - eapply Rle_trans; [apply IH, Rest|]. apply expectation_le; [assumption|]. intros. apply Rmax_r. }
  destruct a; try now apply next_look_at_most. cbn [worth_by best_next]. unfold looks.
  set (ls := map _ (each_with_rest l)).
  assert (Member : In (maximum ls) ls) by (apply maximum_spec; now intros ?%map_eq_nil).
  apply in_map_iff in Member as (x & <- & ?). now apply Each.
Qed.

Theorem prophet_below_level Ys u level : Forall is_law Ys -> 0 <= level ->
  expected_top u Ys <= INR u * level + sum (fun Y => excess Y level) Ys.
Proof.
  intros Laws Sign. unfold excess.
  rewrite <- expectation_sum, <- (expectation_const Ys (INR u * level)), <- expectation_plus by assumption.
  apply expectation_le; [assumption|]. intros. now apply top_sum_level.
Qed.
