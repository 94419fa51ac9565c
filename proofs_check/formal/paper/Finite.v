(** Finite choices: the tuples of a grid, a best solution, and the jobs of a machine. *)
From Coq Require Import Classical.
From Exactstoch Require Export paper.Numbers common.Lists.

Lemma in_tuples {A} (choices l : list A) : incl l choices -> In l (tuples choices (length l)).
Proof.
  induction l as [|a l IH]; [now left|]. intros [First Rest]%incl_cons_inv. apply in_flat_map.
  eauto using in_map.
Qed.

Lemma flat_map_length_le {A B} (f : A -> list B) l most count :
  (forall a, In a l -> length (f a) <= most)%nat -> (length l <= count)%nat ->
  (length (flat_map f l) <= count * most)%nat.
Proof.
  intros Each Count. transitivity (length l * most)%nat; [clear Count|nia].
  induction l as [|a l IH]; simpl in *; [easy|]. rewrite app_length. apply Nat.add_le_mono; auto.
Qed.

Lemma tuples_length {A} (choices : list A) n : (length (tuples choices n) <= length choices ^ n)%nat.
Proof. induction n; simpl; [easy|]. apply flat_map_length_le; [intros; now rewrite map_length|easy]. Qed.

Lemma subset_incl n k s : is_subset n k s -> incl s (seq 0 n) /\ (length s <= n)%nat.
Proof.
  intros (Distinct & Below & _). rewrite Forall_forall in Below.
  assert (Among : incl s (seq 0 n)) by (intros j ?%Below; apply in_seq; lia).
  split; [assumption|]. rewrite <- (seq_length n 0). now apply NoDup_incl_length.
Qed.

Lemma best_subset n k (f : list nat -> R) :
  exists best, is_subset n k best /\ forall s, is_subset n k s -> f s <= f best.
Proof.
  assert (Among : forall l, exists best,
    is_subset n k best /\ forall s, In s l -> is_subset n k s -> f s <= f best).
  { induction l as [|s l (best & Legal & Best)].
    - exists []. repeat split; try easy; [constructor|simpl; lia].
    - destruct (classic (is_subset n k s /\ f best <= f s)) as [[]|Worse]; [exists s|exists best];
        (split; [assumption|]); intros t [<-|Other] Subset; try specialize (Best t Other Subset); try lra.
      apply Rnot_lt_le. intros ?. apply Worse. split; [assumption|lra]. }
  destruct (Among (flat_map (tuples (seq 0 n)) (seq 0 (S n)))) as (best & Legal & Best).
  exists best. split; [assumption|]. intros s Subset. apply Best; [|assumption].
  apply subset_incl in Subset as []. apply in_flat_map. exists (length s).
  split; [apply in_seq; lia|now apply in_tuples].
Qed.

Lemma laws_of_all (P : law -> Prop) Xs s :
  Forall P Xs -> Forall (fun j => j < length Xs)%nat s -> Forall P (laws_of Xs s).
Proof.
  intros All Below. apply Forall_map. revert Below. apply Forall_impl. intros j. now apply Forall_nth.
Qed.

Lemma nth_map_below {A B} (f : A -> B) l i a b : (i < length l)%nat -> nth i (map f l) b = f (nth i l a).
Proof. intros. rewrite (nth_indep _ b (f a)), map_nth; now rewrite ?map_length. Qed.

Lemma laws_of_map f Xs s :
  Forall (fun j => j < length Xs)%nat s -> laws_of (map f Xs) s = map f (laws_of Xs s).
Proof. unfold laws_of. induction 1; simpl; f_equal; auto using nth_map_below. Qed.

(** * Assignments *)

Lemma in_jobs_of a i j : In j (jobs_of a i) <-> (j < length a)%nat /\ nth j a None = Some i.
Proof.
  unfold jobs_of. rewrite filter_In, in_seq. destruct (nth j a None) as [k|]; rewrite ?Nat.eqb_eq;
    intuition (congruence || lia).
Qed.

Lemma jobs_of_distinct a i : NoDup (jobs_of a i).
Proof. apply NoDup_filter, seq_NoDup. Qed.

Lemma sum_filter {A} (f : A -> R) test l : sum f (filter test l) = sum (fun a => if test a then f a else 0) l.
Proof. induction l as [|a l IH]; simpl; [|destruct (test a); simpl]; lra. Qed.

Lemma received_jobs_of jobs a i f :
  length a = length jobs -> received jobs a i f = sum (fun j => f (nth j jobs [])) (jobs_of a i).
Proof.
  intros Length. unfold received, jobs_of.
  rewrite <- (map_nth_seq ([], None) (combine jobs a)), sum_map, sum_filter, combine_length, <- Length,
    Nat.min_id.
  apply sum_ext. intros j _. rewrite combine_nth by easy. now destruct (nth j a None).
Qed.

Lemma received_count jobs a i :
  length a = length jobs -> received jobs a i (fun _ => 1) = INR (length (jobs_of a i)).
Proof. intros. rewrite received_jobs_of, sum_const by assumption. ring. Qed.

Lemma all_numbers_nonneg (ms : list machine) (js : list job) :
  Forall (fun x : Q => 0 <= x) (flat_map demand ms ++ concat (concat js)) <->
  Forall (fun m => Forall (fun x : Q => 0 <= x) (demand m)) ms /\
  Forall (Forall (Forall (fun x : Q => 0 <= x))) js.
Proof. now rewrite Forall_app, Forall_flat_map, !Forall_concat. Qed.

Lemma covers_less ms js share a : Forall (fun x : Q => 0 <= x) (flat_map demand ms ++ concat (concat js)) ->
  share <= 1 -> covers ms js 1 a -> covers ms js share a.
Proof.
  intros [Signs _]%all_numbers_nonneg Share (Length & Range & Each). do 2 (split; [assumption|]).
  intros i m Machine. destruct (Each i m Machine) as [Capacity Demand]. split; [assumption|].
  intros d need Found. specialize (Demand d need Found). enough (0 <= need) by nra.
  apply nth_error_In in Machine, Found. rewrite Forall_forall in Signs. specialize (Signs m Machine).
  rewrite Forall_forall in Signs. auto.
Qed.

Lemma as_assignment_length n groups : length (as_assignment n groups) = n.
Proof. unfold as_assignment. now rewrite map_length, seq_length. Qed.

Lemma as_assignment_range n groups i : In (Some i) (as_assignment n groups) -> (i < length groups)%nat.
Proof. intros (j & [?%in_seq _]%find_some & _)%in_map_iff. lia. Qed.

Lemma existsb_eqb j l : existsb (Nat.eqb j) l = true <-> In j l.
Proof.
  rewrite existsb_exists. split; [now intros (? & ? & ->%Nat.eqb_eq)|exists j; now rewrite Nat.eqb_refl].
Qed.

Lemma jobs_of_as_assignment n groups i : (i < length groups)%nat ->
  NoDup (nth i groups []) -> Forall (fun j => j < n)%nat (nth i groups []) ->
  (forall j k, In j (nth i groups []) -> In j (nth k groups []) -> k = i) ->
  Permutation (jobs_of (as_assignment n groups) i) (nth i groups []).
Proof.
  intros Group Distinct Below Disjoint. apply NoDup_Permutation; auto using jobs_of_distinct. intros j.
  rewrite in_jobs_of, as_assignment_length. unfold as_assignment. rewrite Forall_forall in Below. split.
  - intros [Job Found]. rewrite nth_map_seq in Found by assumption.
    now apply find_some, proj2, existsb_eqb in Found.
  - intros Member. split; [auto|]. rewrite nth_map_seq by auto. destruct find as [k|] eqn:Found.
    + apply find_some, proj2, existsb_eqb in Found. f_equal. eauto.
    + apply existsb_eqb in Member. rewrite (find_none _ _ Found i) in Member; [easy|apply in_seq; lia].
Qed.
