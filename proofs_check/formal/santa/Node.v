(** A node of the tree: what each row still needs, and the places that each free job may still take. *)
From Exactstoch Require Export santa.Assignment.
Open Scope Z_scope.

Fixpoint zsum {A} (f : A -> Z) (l : list A) : Z := match l with [] => 0 | a :: rest => f a + zsum f rest end.

Lemma zsum_perm {A} (f : A -> Z) l l' : Permutation l l' -> zsum f l = zsum f l'.
Proof. induction 1; simpl; lia. Qed.

Lemma zsum_map {A B} (f : B -> Z) (h : A -> B) l : zsum f (map h l) = zsum (fun a => f (h a)) l.
Proof. induction l; simpl; lia. Qed.

Lemma zsum_ext {A} (f g : A -> Z) l : (forall a, In a l -> f a = g a) -> zsum f l = zsum g l.
Proof. induction l; simpl; intros H; [lia|]. f_equal; auto. Qed.

Lemma zsum_le {A} (f g : A -> Z) l : (forall a, In a l -> f a <= g a) -> zsum f l <= zsum g l.
Proof. induction l; simpl; intros H; [lia|]. apply Z.add_le_mono; auto. Qed.

Lemma zsum_const {A} c (l : list A) : zsum (fun _ => c) l = Z.of_nat (length l) * c.
Proof. induction l; cbn [zsum length]; lia. Qed.

Lemma held_cons {J} i (j : J) k p : held i ((j, k) :: p) = if (k =? i)%nat then j :: held i p else held i p.
Proof. unfold held. simpl. now destruct (k =? i)%nat. Qed.

(** Different places hold different jobs. *)
Lemma held_at_most {J} (weight : J -> nat) (p : list (J * nat)) places : NoDup places ->
  zsum (fun i => zsum (fun j => Z.of_nat (weight j)) (held i p)) places
  <= zsum (fun j => Z.of_nat (weight j)) (map fst p).
Proof.
  intros Distinct. induction p as [|[j k] p IH]; [simpl; rewrite zsum_const; lia|]. cbn [map fst zsum].
  eapply Z.le_trans; [|apply Z.add_le_mono_l, IH]. clear IH.
  induction Distinct as [|i places Fresh _ IH]; [simpl; lia|]. cbn [zsum]. rewrite held_cons.
  destruct (Nat.eqb_spec k i) as [->|]; [|lia].
  rewrite (zsum_ext _ (fun i => zsum (fun j => Z.of_nat (weight j)) (held i p)) places); [simpl; lia|].
  intros h Other. rewrite held_cons. now destruct (Nat.eqb_spec i h) as [->|].
Qed.

(** For each place, a number for each of its rows. A number that is missing counts as 0. *)
Definition matrix := list (list Z).
Definition cell (x : matrix) (i r : nat) : Z := nth r (nth i x []) 0.

Record free_job := { name : nat; rows_entries : matrix; options : list nat }.
Record node := { needs : matrix; free : list free_job }.

Definition placement := list (free_job * nat).
Definition supply (p : placement) (i r : nat) : Z :=
  zsum (fun a => if (snd a =? i)%nat then cell (rows_entries (fst a)) i r else 0) p.
Definition meets (x : matrix) (p : placement) : Prop := forall i r, cell x i r <= supply p i r.

Record solves (n : node) (p : placement) : Prop := {
  places_all : Permutation (map fst p) (free n);
  takes_options : forall j i, In (j, i) p -> In i (options j);
  meets_needs : meets (needs n) p }.
Definition solvable (n : node) : Prop := exists p, solves n p.

Lemma solves_perm n p p' : Permutation p p' -> solves n p -> solves n p'.
Proof.
  intros Same [All Options Meets]. split; [now rewrite <- Same|intros j i; rewrite <- Same; apply Options|].
  intros i r. unfold supply. rewrite <- (zsum_perm _ _ _ Same). apply Meets.
Qed.

(** * Placing a job takes its entries off the needs *)

Fixpoint less (u v : list Z) : list Z :=
  match v with [] => u | b :: rest => hd 0 u - b :: less (tl u) rest end.
Fixpoint take_off (x : matrix) (place : nat) (v : list Z) : matrix :=
  match place with O => less (hd [] x) v :: tl x | S later => hd [] x :: take_off (tl x) later v end.
Definition place_at (x : matrix) (j : free_job) (i : nat) : matrix :=
  take_off x i (nth i (rows_entries j) []).

Lemma nth_less v : forall u r, nth r (less u v) 0 = nth r u 0 - nth r v 0.
Proof. induction v as [|b v IH]; intros [|a u] [|r]; simpl; rewrite ?IH; try lia; destruct r; simpl; lia. Qed.

Lemma nth_take_off v k :
  forall x i, nth i (take_off x k v) [] = if (k =? i)%nat then less (nth i x []) v else nth i x [].
Proof. induction k as [|k IH]; intros [|u x] [|i]; simpl; rewrite ?IH; auto; now destruct i. Qed.

Lemma cell_place_at x j k i r :
  cell (place_at x j k) i r = cell x i r - if (k =? i)%nat then cell (rows_entries j) i r else 0.
Proof.
  unfold cell, place_at. rewrite nth_take_off. destruct (Nat.eqb_spec k i) as [->|]; rewrite ?nth_less; lia.
Qed.

Lemma meets_place_at x j k p : meets x ((j, k) :: p) -> meets (place_at x j k) p.
Proof.
  intros Meets i r. specialize (Meets i r). rewrite cell_place_at. unfold supply in *. simpl in Meets. lia.
Qed.

(** * Leaving each job only some options. A job with one option is placed. *)

Fixpoint restrict (left : free_job -> list nat) (x : matrix) (jobs : list free_job) : node :=
  match jobs with
  | [] => {| needs := x; free := [] |}
  | j :: others =>
      let n := restrict left x others in
      match left j with
      | [i] => {| needs := place_at (needs n) j i; free := free n |}
      | places =>
          {| needs := needs n;
             free := {| name := name j; rows_entries := rows_entries j; options := places |} :: free n |}
      end
  end.

Lemma restrict_along left x p : (forall j i, In (j, i) p -> In i (left j)) ->
  let n := restrict left x (map fst p) in
  exists p', map fst p' = free n /\ (forall j i, In (j, i) p' -> In i (options j)) /\
             forall i r, supply p' i r - cell (needs n) i r = supply p i r - cell x i r.
Proof.
  induction p as [|[j k] p IH]; intros Left; [now exists []|].
  destruct IH as (p' & All & Options & Surplus); [simpl in *; auto|].
  specialize (Left j k (in_eq _ _)). cbn [map fst restrict].
  destruct (left j) as [|i [|i' more]] eqn:Places; [easy| |].
  - destruct Left as [->|[]]. exists p'. repeat split; auto. intros i r. specialize (Surplus i r).
    cbn [needs]. rewrite cell_place_at. unfold supply in *. simpl. lia.
  - exists (({| name := name j; rows_entries := rows_entries j; options := i :: i' :: more |}, k) :: p').
    repeat split; [simpl; congruence|intros ? ? [[= <- <-]|]; auto|].
    intros h r. specialize (Surplus h r). unfold supply in *. simpl. lia.
Qed.

Theorem restrict_solvable left n p :
  solves n p -> (forall j i, In (j, i) p -> In i (left j)) -> solvable (restrict left (needs n) (free n)).
Proof.
  intros Solves Left.
  destruct (Permutation_map_inv _ _ (Permutation_sym (places_all _ _ Solves))) as (q & Jobs & Same).
  apply (solves_perm _ _ _ Same), meets_needs in Solves. rewrite Jobs.
  destruct (restrict_along left (needs n) q) as (p' & All & Options & Surplus);
    [intros j i; rewrite <- Same; apply Left|].
  exists p'. split; [now rewrite All|assumption|]. intros i r. specialize (Surplus i r).
  specialize (Solves i r). lia.
Qed.
