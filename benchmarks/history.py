"""A large journal, written straight into PostgreSQL's tables."""

# Each store has one printer, which issues 99 receipts and a Z-report a day.
_DOCUMENTS = """
    INSERT INTO fiscal_document (
        printer_id, store_id, sequence, kind, source, serial_number, run, z_number, number, issued_at,
        business_day, total, change, currency, operator_number, operator_name, sale_number, invoice_number,
        details, hash)
    SELECT p.id, p.store_id, n + 1, CASE n %% 100 WHEN 99 THEN 'z_report' ELSE 'receipt' END, 'job',
        'DT' || 100000 + p.id, 1, n / 100 + 1, n %% 100 + 1,
        timestamptz '2026-02-01 06:00Z' + n / 100 * interval '1 day' + n %% 100 * interval '7 minutes',
        date '2026-02-01' + n / 100, (n * 37 + p.id) %% 20000 / 100.0 + 1, n %% 7, 'EUR', n %% 5 + 1,
        'Касиер ' || n %% 5 + 1, 'DT' || 100000 + p.id || '-0001-' || lpad(n::text, 7, '0'), '',
        '{"memory_number": "02000001"}', md5(n::text) || md5(p.code)
    FROM generate_series(0, %(each)s - 1) n, fiscal_printer p
    WHERE p.code BETWEEN %(first)s AND %(last)s ORDER BY n, p.id
"""
_VAT = """
    INSERT INTO fiscal_documentvat (document_id, "group", rate, gross, net, vat, refunds)
    SELECT id, 'B', '20', total, round(total / 1.2, 2), total - round(total / 1.2, 2), 0
    FROM fiscal_document WHERE id > (SELECT coalesce(max(document_id), 0) FROM fiscal_documentvat)
"""
_CLOSURES = """
    INSERT INTO fiscal_closure (
        printer_id, store_id, run, number, document_id, business_day, closed_at, result, scheduled, outside,
        late, repeated, currency, difference, groups, payments, days, first_day, last_day, explanation,
        explained_by)
    SELECT printer_id, store_id, run, z_number, id, business_day, issued_at, 'matched', true, false, false,
        false, currency, 0, '[]', '[]', jsonb_build_object(business_day::text, false), business_day,
        business_day, '', ''
    FROM fiscal_document
    WHERE kind = 'z_report' AND id > (SELECT coalesce(max(document_id), 0) FROM fiscal_closure)
"""
_OPEN_DAYS = "UPDATE fiscal_openday SET first_z = 1, z_number = %s"


def write(cursor, each, first, last):
    """For the printers whose codes run from `first` to `last`."""
    cursor.execute(_DOCUMENTS, {"each": each, "first": first, "last": last})
    cursor.execute(_OPEN_DAYS, [each // 100 + 1])
    cursor.execute(_VAT)
    cursor.execute(_CLOSURES)
