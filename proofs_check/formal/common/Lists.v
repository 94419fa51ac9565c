(** Facts about lists that the standard library lacks, and the check that indices are distinct. *)
From Exactstoch Require Export common.Sums common.Map.

Lemma filter_perm {A} (test : A -> bool) l l' :
  Permutation l l' -> Permutation (filter test l) (filter test l').
Proof.
  induction 1 as [|a|a b|]; simpl; [|destruct (test a)|destruct (test a), (test b)|]; eauto using Permutation.
Qed.

Lemma map_filter {A B} (f : A -> B) test l : map f (filter (fun a => test (f a)) l) = filter test (map f l).
Proof. induction l as [|a l IH]; simpl; [|destruct (test (f a)); simpl]; congruence. Qed.

Lemma filter_none {A} (test : A -> bool) l : (forall a, In a l -> test a = false) -> filter test l = [].
Proof. induction l as [|a l IH]; simpl; intros None; [|rewrite None]; auto. Qed.

Lemma filter_split {A} (test : A -> bool) l :
  Permutation l (filter test l ++ filter (fun a => negb (test a)) l).
Proof. induction l as [|a l IH]; simpl; [|destruct (test a)]; simpl; auto using Permutation_cons_app. Qed.

Lemma take_out {A} (a : A) l : In a l -> exists others, Permutation l (a :: others).
Proof.
  intros (before & after & ->)%in_split. exists (before ++ after). symmetry. apply Permutation_middle.
Qed.

Lemma NoDup_completes {A} (part : list A) :
  NoDup part -> forall l, incl part l -> exists others, Permutation (part ++ others) l.
Proof.
  induction 1 as [|a part Fresh _ IH]; intros l Among; [now exists l|].
  destruct (take_out a l) as [rest Rest]; [apply Among, in_eq|]. destruct (IH rest) as [others Others].
  - intros b Member. now destruct (Permutation_in b Rest (Among b (in_cons _ _ _ Member))) as [->|].
  - exists others. rewrite Rest. now constructor.
Qed.

Lemma NoDup_app_disjoint {A} (l l' : list A) a : NoDup (l ++ l') -> In a l -> ~ In a l'.
Proof.
  intros Distinct [rest Rest]%take_out. rewrite Rest in Distinct.
  apply NoDup_cons_iff in Distinct as [Fresh _]. rewrite in_app_iff in Fresh. tauto.
Qed.

Lemma NoDup_map_injective {A B} (f : A -> B) l a b :
  NoDup (map f l) -> In a l -> In b l -> f a = f b -> a = b.
Proof.
  induction l as [|c l IH]; [easy|]. simpl.
  intros [Fresh Distinct]%NoDup_cons_iff [->|InA] [->|InB] Equal; auto.
  - destruct Fresh. rewrite Equal. now apply in_map.
  - destruct Fresh. rewrite <- Equal. now apply in_map.
Qed.

Lemma injective_NoDup_map {A B} (f : A -> B) l :
  (forall a b, In a l -> In b l -> f a = f b -> a = b) -> NoDup l -> NoDup (map f l).
Proof.
  intros Injective. induction 1 as [|a l Fresh _ IH]; simpl in *; constructor; [|auto].
  intros (b & Equal & InB)%in_map_iff. apply Injective in Equal as ->; auto.
Qed.

(** * Positions *)

Definition numbered {A} (l : list A) : list (nat * A) := combine (seq 0 (length l)) l.

Lemma numbered_items {A} (l : list A) : map snd (numbered l) = l.
Proof. unfold numbered. generalize 0%nat. induction l; intros; simpl; congruence. Qed.

Lemma numbered_positions {A} (l : list A) : map fst (numbered l) = seq 0 (length l).
Proof. unfold numbered. generalize 0%nat. induction l; intros; simpl; congruence. Qed.

Lemma in_numbered {A} (l : list A) i a : In (i, a) (numbered l) <-> nth_error l i = Some a.
Proof.
  enough (H : forall first k, In (k, a) (combine (seq first (length l)) l) <->
    exists i, k = (first + i)%nat /\ nth_error l i = Some a).
  { unfold numbered. rewrite H. split; [now intros (? & -> & ?)|now exists i]. }
  clear i. induction l as [|b l IH]; intros first k; simpl; [split; [easy|now intros ([] & _ & ?)]|].
  rewrite IH. split.
  - intros [[= <- <-]|(i & -> & ?)]; [exists 0%nat|exists (S i)]; split; auto; lia.
  - intros ([|i] & -> & Item); simpl in Item;
      [left; f_equal; [lia|congruence]|right; exists i; split; auto; lia].
Qed.

Lemma numbered_map {A B} (f : A -> B) l : numbered (map f l) = map (fun a => (fst a, f (snd a))) (numbered l).
Proof. unfold numbered. generalize 0%nat. induction l; intros; simpl; congruence. Qed.

Lemma nth_map_seq {A} (f : nat -> A) default n i : (i < n)%nat -> nth i (map f (seq 0 n)) default = f i.
Proof.
  intros. now rewrite (nth_indep _ _ (f 0%nat)), map_nth, seq_nth by now rewrite ?map_length, ?seq_length.
Qed.

Lemma map_nth_seq {A} (default : A) l : map (fun i => nth i l default) (seq 0 (length l)) = l.
Proof. induction l as [|a l IH]; [reflexivity|]. simpl. now rewrite <- seq_shift, map_map, IH. Qed.

(** The standard [rev] takes quadratic time. *)
Definition reverse {A} (l : list A) : list A := rev_append l [].

Lemma reverse_rev {A} (l : list A) : reverse l = rev l.
Proof. symmetry. apply rev_alt. Qed.

(** * Sets of indices *)

Definition set_of (l : list nat) : map_to unit := fold_right (fun i => put i tt) Empty l.
Definition has {A} (s : map_to A) (i : nat) : bool := if get s i then true else false.

Lemma has_set_of l i : has (set_of l) i = true <-> In i l.
Proof.
  unfold has. induction l as [|j l IH]; [easy|]. simpl. rewrite get_put, <- IH.
  destruct (Nat.eqb_spec j i); tauto.
Qed.

Fixpoint all_new (n : nat) (seen : map_to unit) (l : list nat) : bool :=
  match l with [] => true | i :: rest => (i <? n) && negb (has seen i) && all_new n (put i tt seen) rest end.
Definition distinct_below (n : nat) (l : list nat) : bool := all_new n Empty l.

Lemma distinct_below_sound n l : distinct_below n l = true -> NoDup l /\ Forall (fun i => i < n)%nat l.
Proof.
  enough (H : forall seen, all_new n (set_of seen) l = true ->
    NoDup l /\ Forall (fun i => i < n)%nat l /\ forall i, In i l -> ~ In i seen) by (intros ?%(H []); tauto).
  induction l as [|i l IH]; intros seen; [repeat split; auto; constructor|].
  intros [[Below%Nat.ltb_lt New]%andb_prop (Distinct & Small & Unseen)%(IH (i :: seen))]%andb_prop.
  repeat split; [constructor; auto; intros ?%Unseen; simpl in *; tauto|now constructor|].
  intros j [<-|?%Unseen]; [|simpl in *; tauto]. intros Seen%has_set_of. now rewrite Seen in New.
Qed.
